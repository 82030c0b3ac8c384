export interface Note {
  text: string;
}

const STORAGE_KEY = 'APP_NAME/notes';
const WELCOME: Note[] = [{ text: 'Welcome to APP_NAME.' }, { text: 'Your notes stay in this browser.' }];

export function loadNotes(): Note[] {
  const stored = localStorage.getItem(STORAGE_KEY);
  return stored === null ? WELCOME : (JSON.parse(stored) as Note[]);
}

export function saveNotes(notes: Note[]): void {
  localStorage.setItem(STORAGE_KEY, JSON.stringify(notes));
}
