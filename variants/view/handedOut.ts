// A user's plugin may open a view of its own. The audit asks whether one did before it calls a file unserved.
const handedOut = new Set<string>();

export const noteHandedOut = (variant: string, file: string): void =>
  void handedOut.add(`${variant}\0${file}`);

export const wasHandedOut = (variant: string, file: string): boolean => handedOut.has(`${variant}\0${file}`);
