export function element<T extends HTMLElement>(selector: string): T {
  const found = document.querySelector<T>(selector);
  if (!found) throw new Error(`[${__filename}] The page has no ${selector}.`);
  return found;
}
