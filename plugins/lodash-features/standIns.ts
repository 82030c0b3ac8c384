/*
 * The code that takes the place of a lodash file while a feature is off.
 *
 * A stand-in gives lodash's own result or throws an error that names the feature. It is written in ES5, because
 * projects rarely transpile node_modules.
 */
import type { Feature } from './schema';

export interface StandIn {
  feature: Feature;
  /** lodash files, each bound to its name without the leading underscore. */
  imports: string[];
  /** An expression: the file's export. */
  code: string;
}

type Definition = string | { imports: string[]; code: string };

/** How the errors name the plugin. */
export const PLUGIN = 'LodashFeaturesPlugin';

const refuse = (feature: Feature): string =>
  `throw new Error('lodash: this call needs { ${feature}: true } in ${PLUGIN}');`;

const alwaysRefuse = (feature: Feature): string => `function () { ${refuse(feature)} }`;
const ALWAYS_FALSE = 'function () { return false; }';
const FIRST_ARGUMENT = 'function (value) { return value; }';

const numberOnly = `function (value) {
  if (value != null && typeof value != 'number' && typeof value != 'boolean') ${refuse('coercions')}
  return +value;
}`;

const arrayLikesOnly = (fromRight: boolean): Definition => ({
  imports: ['_createBaseEach'],
  code: `createBaseEach(function (value) {
    if (value === Object(value)) ${refuse('collections')}
    return value;
  }, ${fromRight})`,
});

const joinArguments = (joined: string): string => `function (args, partials, holders) {
  if (holders.length) ${refuse('placeholders')}
  return ${joined};
}`;

const definitions: Record<Feature, Record<string, Definition>> = {
  caching: {
    _MapCache: 'Map',
    _Stack: 'Map',
    _SetCache: `function (values) {
      var members = new Map();
      this.has = function (value) { return members.has(value); };
      this.push = function (value) { return members.set(value, true); };
      for (var index = 0; values && index < values.length; index++) this.push(values[index]);
    }`,
  },

  chaining: {
    _isLaziable: ALWAYS_FALSE,
    _createFlow: {
      imports: ['_flatRest'],
      code: `function (fromRight) {
        return flatRest(function (steps) {
          if (fromRight) steps.reverse();
          steps.forEach(function (step) {
            if (typeof step != 'function') throw new TypeError('Expected a function');
          });
          return function () {
            var args = arguments;
            for (var index = 0; index < steps.length; index++) args = [steps[index].apply(this, args)];
            return args[0];
          };
        });
      }`,
    },
  },

  cloning: {
    // Its callers all want a deep copy. The only customizer is omit's, which names the values to share.
    _baseClone: {
      imports: ['_Stack', '_baseAssignValue', '_getAllKeys', 'isPlainObject'],
      code: `function (source, bitmask, customizer) {
        var copies = new Stack();
        function copy(value) {
          if (!value || typeof value != 'object' || (customizer && customizer(value))) return value;
          if (copies.has(value)) return copies.get(value);
          var isList = Array.isArray(value);
          if (!isList && !isPlainObject(value)) ${refuse('cloning')}
          var result = isList ? [] : {};
          copies.set(value, result);
          getAllKeys(value).forEach(function (key) { baseAssignValue(result, key, copy(value[key])); });
          return result;
        }
        if (typeof source == 'function') ${refuse('cloning')}
        return copy(source);
      }`,
    },
  },

  coercions: {
    toNumber: numberOnly,
    _baseToNumber: numberOnly,
    _baseToString: `function (value) {
      if (typeof value == 'string') return value;
      if (value != null && typeof value != 'number') ${refuse('coercions')}
      return value === 0 && 1 / value < 0 ? '-0' : '' + value;
    }`,
  },

  collections: {
    _baseEach: arrayLikesOnly(false),
    _baseEachRight: arrayLikesOnly(true),
    _baseMap: {
      imports: ['_arrayMap', 'isArrayLike'],
      code: `function (list, iteratee) {
        if (isArrayLike(list)) return arrayMap(Object(list), iteratee);
        if (list === Object(list)) ${refuse('collections')}
        return [];
      }`,
    },
  },

  currying: {
    _createCurry: alwaysRefuse('currying'),
    _createRecurry: alwaysRefuse('currying'),
  },

  deburring: {
    deburr: {
      imports: ['toString'],
      code: String.raw`function (value) {
        var text = toString(value);
        if (/[\xc0-\xd6\xd8-\xf6\xf8-\u017f\u0300-\u036f\u20d0-\u20ff\ufe20-\ufe2f]/.test(text)) ${refuse('deburring')}
        return text;
      }`,
    },
  },

  exotics: {
    isTypedArray: `function (value) {
      if (ArrayBuffer.isView(value)) ${refuse('exotics')}
      return false;
    }`,
    isBuffer: { imports: ['isTypedArray'], code: 'isTypedArray' },
    _arrayLikeKeys: {
      imports: ['_isIndex', 'isArguments', 'isTypedArray'],
      code: `function (value, inherited) {
        var isList = Array.isArray(value) || isArguments(value) || isTypedArray(value);
        var length = isList ? value.length : 0;
        var names = [];
        while (names.length < length) names.push('' + names.length);
        for (var name in value) {
          var isListed = isList && (name == 'length' || isIndex(name, length));
          if (!isListed && (inherited || {}.hasOwnProperty.call(value, name))) names.push(name);
        }
        return names;
      }`,
    },
    _cloneBuffer: alwaysRefuse('exotics'),
    _cloneTypedArray: alwaysRefuse('exotics'),
    // Only _baseClone asks, and only after _initCloneByTag has refused maps and sets.
    isMap: ALWAYS_FALSE,
    isSet: ALWAYS_FALSE,
    _initCloneByTag: {
      imports: ['_cloneRegExp'],
      code: `function (value, tag) {
        if (tag == '[object Date]') return new value.constructor(+value);
        if (tag == '[object RegExp]') return cloneRegExp(value);
        ${refuse('exotics')}
      }`,
    },
    _equalByTag: {
      imports: ['eq'],
      code: `function (left, right, tag) {
        var type = tag.slice(8, -1);
        if (/^(Map|Set|ArrayBuffer|DataView|Symbol|Boolean|Number|String)$/.test(type)) ${refuse('exotics')}
        if (type == 'Date') return eq(+left, +right);
        if (type == 'Error') return left.name == right.name && left.message == right.message;
        return type == 'RegExp' && '' + left == '' + right;
      }`,
    },
  },

  flattening: {
    _isFlattenable: `function (value) {
      if (Array.isArray(value)) return true;
      if (value && (value[Symbol.isConcatSpreadable] || {}.toString.call(value) == '[object Arguments]'))
        ${refuse('flattening')}
      return false;
    }`,
  },

  guards: {
    _Symbol: 'Symbol',
    _apply: 'function (func, self, args) { return func.apply(self, args); }',
    _baseKeys: {
      imports: ['_isPrototype'],
      code: `function (value) {
        return Object.keys(Object(value)).filter(function (name) {
          return name != 'constructor' || !isPrototype(value);
        });
      }`,
    },
    _getAllKeys: {
      imports: ['keys'],
      code: `function (value) {
        var symbols = Array.isArray(value) ? [] : Object.getOwnPropertySymbols(Object(value));
        return keys(value).concat(symbols.filter({}.propertyIsEnumerable, value));
      }`,
    },
    _getNative: 'function (owner, name) { return owner[name]; }',
    _getTag: { imports: ['_baseGetTag'], code: 'baseGetTag' },
    isArguments: { imports: ['_baseIsArguments'], code: 'baseIsArguments' },
  },

  memoizing: { _memoizeCapped: FIRST_ARGUMENT },

  // The record of what a wrapper wraps stays: without it, curry(partial(f, 1)) would get another arity.
  metadata: { _setToString: FIRST_ARGUMENT, _setWrapToString: FIRST_ARGUMENT },

  paths: {
    _castPath: {
      imports: ['_isKey'],
      code: `function (path, object) {
        if (Array.isArray(path)) return path;
        if (!isKey(path, object)) ${refuse('paths')}
        return [path];
      }`,
    },
  },

  placeholders: {
    _composeArgs: joinArguments('partials.concat(args)'),
    _composeArgsRight: joinArguments('args.concat(partials)'),
    // The default export of lodash-es makes itself the placeholder, but only of the whole methods.
    _replaceHolders: `function (args, placeholder) {
      args.forEach(function (value) {
        var isLodash = typeof value == 'function' && value.partial && value.partial.placeholder === value;
        if (isLodash || value === placeholder || value === '__lodash_placeholder__') ${refuse('placeholders')}
      });
      return [];
    }`,
  },

  shorthands: {
    _baseIteratee: {
      imports: ['identity'],
      code: `function (value) {
        if (value == null) return identity;
        if (typeof value != 'function') ${refuse('shorthands')}
        return value;
      }`,
    },
  },

  unicode: {
    _unicodeSize: alwaysRefuse('unicode'),
    _unicodeToArray: alwaysRefuse('unicode'),
  },
};

/** By the name of the lodash file, without `.js`. */
export const standIns: ReadonlyMap<string, StandIn> = new Map(
  (Object.keys(definitions) as Feature[]).flatMap((feature) =>
    Object.entries(definitions[feature]).map(([name, definition]): [string, StandIn] => [
      name,
      { feature, ...(typeof definition === 'string' ? { imports: [], code: definition } : definition) },
    ]),
  ),
);

export function standInFor(name: string, off: readonly Feature[]): StandIn | undefined {
  const standIn = standIns.get(name);
  return standIn && off.includes(standIn.feature) ? standIn : undefined;
}
