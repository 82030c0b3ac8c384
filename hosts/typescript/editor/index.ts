// The editor plugin. tsserver's own service keeps the files as written; each variant gets a service beside it.
import type TS from 'typescript';
import type { TypeScript } from '../compiler/compilerApi';
import { decorate } from './decorate';
import { ProjectState } from './projectState';

/** As much of tsserver's interface as needs no types from TypeScript, which a user need not have. */
type PluginFactory = (modules: { typescript: unknown }) => object;

/** tsserver calls `create` again after each edit of a tsconfig, with a service that may still hold the earlier one. */
const states = new WeakMap<TS.server.Project, ProjectState>();

const plugin: PluginFactory = ({ typescript }): TS.server.PluginModule => {
  const ts = typescript as TypeScript;
  let state: ProjectState | undefined;
  return {
    create(info) {
      const { project, languageService } = info;
      if (project.projectService.serverMode !== ts.LanguageServiceMode.Semantic) return languageService;
      states.get(project)?.close();
      states.set(project, (state = new ProjectState(ts, info)));
      return decorate(state, languageService);
    },
    onConfigurationChanged: (entry: object) => state?.reconfigure(entry),
  };
};

export = plugin;
