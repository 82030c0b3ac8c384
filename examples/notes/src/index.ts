import about from 'variant-loaders/string-replace?search=%25VERSION%25&replace=1.4.0!./about.txt';
import { element } from './element';
import logo from './logo.svg';
import { loadNotes, saveNotes, type Note } from './notes';
import { canAdd, describePlan } from './plan';
/// #if PRO
import { downloadMarkdown } from './pro/export';
/// #endif
import './styles/theme.scss';
import './styles/main.scss';

let notes = loadNotes();
const input = element<HTMLInputElement>('input');

function update(next: Note[]): void {
  notes = next;
  saveNotes(notes);
  render();
}

function card(note: Note): HTMLLIElement {
  const remove = document.createElement('button');
  remove.textContent = '×';
  remove.setAttribute('aria-label', 'Delete note');
  remove.onclick = () => update(notes.filter((other) => other !== note));
  const item = document.createElement('li');
  item.append(note.text, remove);
  return item;
}

function render(): void {
  element('#notes').replaceChildren(...notes.map(card));
  element('#plan').textContent = describePlan(notes.length);
  input.disabled = !canAdd(notes.length);
}

element('form').onsubmit = (event) => {
  event.preventDefault();
  if (canAdd(notes.length)) update([{ text: input.value }, ...notes]);
  input.value = '';
};
/// #if PRO
element('#export').onclick = () => downloadMarkdown(notes);
/// #endif

element<HTMLImageElement>('#logo').src = logo;
element('footer').textContent = about;
render();
console.info(`[${__filename}] APP_NAME started`);

if (location.protocol !== 'file:') void navigator.serviceWorker?.register('service-worker.js');
