// Compiling a schema at run time loads ajv, which costs more than the loaders' own work in most builds.
const fs = require('node:fs');
const path = require('node:path');
const { precompile } = require('schema-utils');

const LONG = 120;

/** A variant's settings stand in four places of the config. Each long part is compiled once, and only if it is used. */
function withSharedParts(schema) {
  // ajv copies a definition into each place, unless it refers to another.
  const definitions = { anything: {} };
  const names = new Map();
  const share = (part) => {
    const bare = shareWithin(part);
    const text = JSON.stringify(bare);
    if (text.length < LONG) return bare;
    if (!names.has(text)) names.set(text, `part${names.size}`);
    definitions[names.get(text)] = { ...bare, allOf: [{ $ref: '#/definitions/anything' }] };
    return { $ref: `#/definitions/${names.get(text)}` };
  };
  const shareWithin = ({ properties, additionalProperties, items, anyOf, ...rest }) => ({
    ...Object.fromEntries(
      Object.entries(rest).filter(([key]) => !['title', 'description', 'link'].includes(key)),
    ),
    ...(properties && {
      properties: Object.fromEntries(Object.entries(properties).map(([key, part]) => [key, share(part)])),
    }),
    ...(additionalProperties !== undefined && {
      additionalProperties: additionalProperties && share(additionalProperties),
    }),
    ...(items && { items: share(items) }),
    ...(anyOf && { anyOf: anyOf.map(share) }),
  });
  return { ...shareWithin(schema), definitions };
}

async function precompileSchemas(dist) {
  const files = fs
    .readdirSync(dist, { recursive: true })
    .filter((file) => path.basename(file) === 'schema.js');
  fs.mkdirSync(path.join(dist, 'checks'));
  for (const file of files) {
    const { schema } = require(path.join(dist, file));
    const code = schema && (await precompile(withSharedParts(schema), { minify: true }));
    if (code) fs.writeFileSync(path.join(dist, 'checks', `${schema.title}.js`), code);
  }
}

module.exports = { precompileSchemas };
