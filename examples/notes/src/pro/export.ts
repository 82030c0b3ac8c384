import type { Note } from '../notes';

export function downloadMarkdown(notes: Note[]): void {
  const markdown = ['# APP_NAME', '', ...notes.map(({ text }) => `- ${text}`)].join('\n');
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([markdown], { type: 'text/markdown' }));
  link.download = 'notes.md';
  link.click();
  URL.revokeObjectURL(link.href);
}
