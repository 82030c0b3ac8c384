const { execSync, spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const readline = require('node:readline');
const { packageRoot } = require('../../helpers/project');

/** Unpacks what `npm pack` gives into the node_modules of `folder`. */
function installPacked(folder) {
  // Without its scripts: npm 10 runs `prepare` whatever it is told, which would rebuild under the other tests.
  const manifest = { ...require('../../../package.json'), scripts: {} };
  const source = path.join(folder, 'source');
  for (const name of manifest.files)
    fs.cpSync(path.join(packageRoot, name), path.join(source, name), { recursive: true });
  fs.writeFileSync(path.join(source, 'package.json'), JSON.stringify(manifest));
  const tarball = execSync('npm pack --silent --ignore-scripts', { cwd: source, encoding: 'utf8' }).trim();
  execSync(`tar -xzf ${tarball}`, { cwd: source });
  const link = (name) => path.join(folder, 'node_modules', name);
  for (const name of Object.keys(manifest.dependencies)) {
    fs.mkdirSync(path.dirname(link(name)), { recursive: true });
    fs.symlinkSync(path.join(packageRoot, 'node_modules', name), link(name), 'junction');
  }
  fs.renameSync(path.join(source, 'package'), link('variant-loaders'));
}

/** A real tsserver that finds its plugins in `folder`. */
function startServer(typescript, folder) {
  const script = path.join(__dirname, '../node_modules', typescript, 'lib/tsserver.js');
  const log = path.join(folder, `${typescript}.log`);
  const flags = ['--disableAutomaticTypingAcquisition', '--pluginProbeLocations', folder];
  const child = spawn(process.execPath, [script, ...flags, '--logVerbosity', 'normal', '--logFile', log], {
    env: { ...process.env, VARIANT: undefined },
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const waiting = new Map();
  const events = [];
  readline.createInterface({ input: child.stdout }).on('line', (line) => {
    const message = line.startsWith('{') ? JSON.parse(line) : {};
    if (message.type === 'event') events.push(message);
    waiting.get(message.event === 'requestCompleted' ? message.body.request_seq : message.request_seq)?.(
      message,
    );
  });
  const exited = once(child, 'exit');
  let seq = 0;
  let logged = 0;
  return {
    events,
    async request(command, args) {
      child.stdin.write(`${JSON.stringify({ seq: ++seq, type: 'request', command, arguments: args })}\n`);
      const answer = new Promise((resolve) => waiting.set(seq, resolve));
      const { success, message, body } = await Promise.race([
        answer,
        exited.then(() => ({ success: false })),
      ]);
      if (success === false) throw new Error(`${command}: ${message ?? 'tsserver has exited'}`);
      return body;
    },
    /** What the plugin has caught since the last call. */
    failures() {
      const text = fs.readFileSync(log, 'utf8');
      const fresh = text.slice(logged);
      logged = text.length;
      return fresh.match(/\] variant-loaders: .*(?:\n +at .*){0,6}/g) ?? [];
    },
    async stop() {
      child.kill();
      await exited;
    },
  };
}

/** What an editor does with the files below `root`. A place is a name and a snippet, in which `|` is the cursor. */
class Editor {
  texts = new Map();

  constructor(server, root) {
    this.server = server;
    this.root = root;
  }

  path = (name) => path.join(this.root, name);
  name = (file) => path.relative(this.root, file).replaceAll('\\', '/');

  text(name) {
    const file = this.path(name);
    return this.texts.get(name) ?? (fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : '');
  }

  /** Opens a file, with a text that is not saved. */
  async type(name, text = this.text(name)) {
    this.texts.set(name, text);
    await this.server.request('updateOpen', { openFiles: [{ file: this.path(name), fileContent: text }] });
  }

  close = () => this.server.request('updateOpen', { closedFiles: [...this.texts.keys()].map(this.path) });

  async ask(command, name, args) {
    if (!this.texts.has(name)) await this.type(name);
    return this.server.request(command, { file: this.path(name), ...args });
  }

  at(name, snippet) {
    const index = this.text(name).indexOf(snippet.replace('|', ''));
    if (index < 0) throw new Error(`${name} does not hold ${snippet}`);
    const lines = this.text(name)
      .slice(0, index + snippet.indexOf('|'))
      .split('\n');
    return { line: lines.length, offset: lines.at(-1).length + 1 };
  }

  offsetOf(name, { line, offset }) {
    const lines = this.text(name).split('\n', line - 1);
    return lines.reduce((sum, { length }) => sum + length + 1, offset - 1);
  }

  slice = (name, { start, end }) =>
    this.text(name).slice(this.offsetOf(name, start), this.offsetOf(name, end));

  /** As VS Code asks for them. */
  async diagnostics(name) {
    if (!this.texts.has(name)) await this.type(name);
    const from = this.server.events.length;
    await this.server.request('geterr', { files: [this.path(name)], delay: 0 });
    return this.server.events
      .slice(from)
      .flatMap(({ event, body }) => (/^(?!config).*Diag$/.test(event) ? body.diagnostics : []));
  }

  /** Each as `line code text`, with the text that is underlined. */
  async errors(name) {
    const found = (await this.diagnostics(name)).filter(({ category }) => category !== 'suggestion');
    return found.map(
      (one) => `${one.start.line} ${one.source ? one.text : `TS${one.code} ${this.slice(name, one)}`}`,
    );
  }

  async dimmed(name) {
    const found = (await this.diagnostics(name)).filter((one) => one.source && one.reportsUnnecessary);
    return found.map((one) => this.slice(name, one));
  }

  async definitions(name, snippet) {
    const { definitions } = await this.ask('definitionAndBoundSpan', name, this.at(name, snippet));
    return definitions.map(({ file, start }) => `${this.name(file)}:${start.line}`);
  }

  async completions(name, snippet) {
    const place = this.at(name, snippet);
    return (await this.ask('completionInfo', name, place)).entries.map((entry) => entry.name);
  }

  /** The texts that the edits would give, by file. */
  preview(changes) {
    return Object.fromEntries(
      changes.map(({ fileName, textChanges }) => {
        const name = this.name(fileName);
        const edits = textChanges
          .map(({ start, end, newText }) => [
            start.line ? this.offsetOf(name, start) : 0,
            end.line ? this.offsetOf(name, end) : 0,
            newText,
          ])
          .sort((a, b) => a[0] - b[0] || a[1] - b[1]);
        const apply = (text, [start, end, newText]) => text.slice(0, start) + newText + text.slice(end);
        return [name, edits.reduceRight(apply, this.text(name))];
      }),
    );
  }

  async format(
    name,
    command = 'format',
    place = { line: 1, offset: 1, endLine: this.text(name).split('\n').length, endOffset: 1 },
  ) {
    return this.preview([{ fileName: this.path(name), textChanges: await this.ask(command, name, place) }])[
      name
    ];
  }

  async whole(command, name, args) {
    const result = await this.ask(command, name, {
      scope: { type: 'file', args: { file: this.path(name) } },
      ...args,
    });
    return this.preview(result.changes ?? result)[name] ?? this.text(name);
  }

  /** The file's text after each quick fix for its diagnostic of that code. */
  async fixes(name, code) {
    const { start, end } = (await this.diagnostics(name)).find((one) => one.code === code);
    const range = {
      startLine: start.line,
      startOffset: start.offset,
      endLine: end.line,
      endOffset: end.offset,
    };
    const fixes = await this.ask('getCodeFixes', name, { ...range, errorCodes: [code] });
    return Object.fromEntries(fixes.map(({ fixName, changes }) => [fixName, this.preview(changes)[name]]));
  }

  /** The file's text after the completion of `word` was accepted. */
  async autoImport(name, snippet, word) {
    const place = this.at(name, snippet);
    const { entries } = await this.ask('completionInfo', name, place);
    const { source, data } = entries.find((entry) => entry.name === word && entry.source);
    const [details] = await this.ask('completionEntryDetails', name, {
      ...place,
      entryNames: [{ name: word, source, data }],
    });
    return this.preview(details.codeActions[0].changes)[name];
  }

  async refactor(name, [from, to = from], refactor, action = refactor) {
    const [start, end] = [this.at(name, from), this.at(name, to)];
    const range = {
      startLine: start.line,
      startOffset: start.offset,
      endLine: end.line,
      endOffset: end.offset,
    };
    const { edits, notApplicableReason } = await this.ask('getEditsForRefactor', name, {
      ...range,
      refactor,
      action,
    });
    return notApplicableReason ?? this.preview(edits);
  }

  async rename(name, snippet, word, options) {
    const { locs } = await this.ask('rename', name, { ...this.at(name, snippet), ...options });
    const edit = ({ prefixText = '', suffixText = '', ...span }) => ({
      ...span,
      newText: prefixText + word + suffixText,
    });
    return this.preview(locs.map(({ file, locs }) => ({ fileName: file, textChanges: locs.map(edit) })));
  }
}

module.exports = { Editor, installPacked, startServer };
