/** Far above real use; docs/loaders.md states them. */
export const limits = {
  fileBytes: 64 * 1024 * 1024,
  parsedLength: 2_000_000,
  variants: 10_000,
  nesting: 1000,
  conditionLength: 10_000,
  conditionValueLength: 1_000_000,
} as const;
