import { lazy } from '../../shared/libraries';

const LANGUAGE = `abstract any arguments async await boolean break case catch class const constructor continue debugger
  declare default delete else enum export exports extends false finally for from function get global globalThis implements
  import instanceof interface let module namespace never new null number object private process protected prototype public
  readonly require return self set static strict string super switch symbol this throw true try type typeof undefined
  unknown use var void while window with yield env NODE_ENV development production bigint and not the are can cannot`;

const COMPILERS = `api args attrs cache children className code configurable content ctx done enumerable err error exports
  Fragment helpers hot id index jsx jsxs key kind length locals meta name node node_modules options path props ref render
  result runtime setup slots source sources src target template url value version writable createElement displayName
  already running invalid attempt called must find found MODULE_NOT_FOUND loading chunk failed missing timeout load
  fileName lineNumber columnNumber`;

const WEB = `document body head html script style stylesheet link href rel div span title lang http https www org xmlns
  xlink 2000 1999 application javascript json text plain css image png jpeg jpg gif webp avif svg xml font woff woff2 ttf
  octet stream charset utf utf8 UTF base64 data viewport width height device initial scale defer crossorigin anonymous
  sha256 sha384 sha512 icon favicon ico map main bundle dist assets preload modulepreload media screen webkit moz none auto
  color background display margin padding border currentColor important innerHTML textContent appendChild setAttribute
  theme description keywords author robots canonical manifest apple touch`;

const BUILT_INS = [Object, Array, String, Symbol, Reflect, Promise, Function, Math, JSON, Map, Set, RegExp];

const common = lazy(() => {
  const holders: object[] = BUILT_INS.flatMap((one) => ('prototype' in one ? [one, one.prototype] : [one]));
  const names = [globalThis, ...holders].flatMap((holder) => Object.getOwnPropertyNames(holder));
  return new Set([...`${LANGUAGE} ${COMPILERS} ${WEB}`.split(/\s+/), ...names]);
});

/** Whether a tool might write the word of its own accord, so that finding it proves nothing. */
export const isCommon = (word: string): boolean =>
  common().has(word) ||
  /^_+[a-z]|^_+(?:WEBPACK|PURE|VITE|VUE)/.test(word) ||
  (/^[A-Z][a-z]+$/.test(word) && common().has(word.toLowerCase()));
