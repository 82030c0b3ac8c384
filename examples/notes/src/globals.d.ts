/** Declared in each module by filename-injector. */
declare const __filename: string;

declare module '*.svg' {
  const url: string;
  export default url;
}

declare module '*.txt' {
  const text: string;
  export default text;
}
