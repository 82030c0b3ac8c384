import { createLessPlugin } from '../../../variants';
import type { Recorder } from './recorder';

interface LessOptions {
  plugins?: unknown[];
}

interface LessLoaderOptions {
  lessOptions?: LessOptions | ((context: unknown) => LessOptions | undefined);
}

/** less-loader's options with our plugin in them; undefined for another loader. */
export function wireLess(loader: string, options: LessLoaderOptions, recorder: Recorder): object | undefined {
  if (!/[\\/]less-loader[^\\/]*[\\/]/.test(loader)) return undefined;
  const { context, view } = recorder;
  const lessOptions = (): LessOptions => {
    const given =
      (typeof options.lessOptions === 'function' ? options.lessOptions(context) : options.lessOptions) ?? {};
    const plugin = createLessPlugin(view, {
      entry: context.resourcePath,
      locate: (file, from) => recorder.locate(file, { from, isExact: true }),
      read(file) {
        if (file === false) return Buffer.alloc(0);
        recorder.loaded(file);
        return Buffer.from(
          view.observe(recorder.observer, () => view.run(file, { job: { keepsEncoding: () => true } }))
            .content,
        );
      },
    });
    return { ...given, plugins: [...(given.plugins ?? []), plugin] };
  };
  return { ...options, lessOptions };
}
