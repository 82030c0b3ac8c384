// Looks for what the variant leaves out in what the build made. It trusts no tool, and no serving.
import { getOrCreate } from '../../shared/objects';
import type { BuiltModule, OutputFile } from './buildResult';
import { findUnserved } from './findUnserved';
import { InlinedFiles } from './inlinedFiles';
import type { Inventory } from './inventory';
import { LiveText } from './liveText';
import type { Piece } from './sources';
import { findOtherOrigin } from './otherOrigins';
import { accessOf, suspectKnownReaders, withoutOwnText, type Suspicion } from './suspicions';
import { unitsOf, type Leak, type Unit } from './units';
import { textOf, unwrap, type Unwrapped } from './unwrap';
import { strongMarksIn, weakMarksIn, weigh } from './weigh';
import { MarkFinder, type Mark } from './words';

interface Scan {
  /** The number of marks that were looked for. */
  size: number;
  found: Set<Mark>;
  /** Of the files that it embeds. */
  lengths: number[];
}

export class LeakFinder {
  private readonly finder = new MarkFinder([], 18);
  /** Each with the module that stood in for it then. */
  private readonly added = new WeakMap<Piece, object>();
  private readonly scans = new WeakMap<object, Scan>();
  private readonly known = new WeakMap<
    BuiltModule | OutputFile,
    { pieces: Piece[]; suspicions: Suspicion[] }
  >();
  private readonly live = new LiveText();

  /** `others` are the files of the project that the build is not known to use. */
  find(inventory: Inventory, pieces: Piece[], others: string[]): Leak[] {
    this.live.noteNames(inventory);
    if (pieces.length === 0) return [];
    const { live } = this;
    live.refresh(inventory);
    for (const piece of pieces) this.lookFor(piece, inventory);
    const units = unitsOf(inventory);
    const wanted = new Set(pieces);
    const inlined = new InlinedFiles(inventory, others);
    const suspicions = [
      ...units.flatMap((unit) => this.ofKnownReaders(unit, inventory, wanted, inlined)),
      ...this.ofUnknownReaders(units, pieces),
    ];

    live.learn(suspicions.flatMap(({ found }) => [...found]));
    const serious = suspicions.filter(
      ({ access, found }) =>
        access === 'read' || access === 'own' || [...found].some((mark) => !live.has(mark)),
    );
    live.learn(
      serious.flatMap(({ piece, weak }) => [...strongMarksIn(piece), ...(weak ? weakMarksIn(weak) : [])]),
    );
    return [
      ...this.findCopies(units, pieces, inventory, others),
      ...serious.flatMap((suspicion) => this.judge(suspicion, inventory, others) ?? []),
      ...findUnserved(units, inventory),
    ];
  }

  /** An overlay's file mostly repeats its original, and what both have proves nothing. */
  private lookFor(piece: Piece, { modules, sources }: Inventory): void {
    const standIn = piece.kind === 'replaced' && sources.standInOf(piece.file);
    const [module] = (standIn && modules.get(standIn)) || [];
    if (this.added.get(piece) === (module ?? piece)) return;
    this.added.set(piece, module ?? piece);
    const marks = strongMarksIn(piece);
    const shared = module && new MarkFinder(marks).find(this.live.ofFile(piece.file).map(textOf));
    for (const mark of marks) if (!shared?.has(mark)) this.finder.add(mark);
  }

  private scanOf(unit: Unit): Scan {
    if (!unit.segmented) return this.scan(unit.of, () => unit.open());
    const { length, segments } = unit.segmented();
    const parts = segments.map((one) => this.scan(one, () => unwrap(one.content(), unit.kind === 'other')));
    return {
      size: this.finder.size,
      found: new Set(parts.flatMap(({ found }) => [...found])),
      lengths: [length, ...parts.flatMap(({ lengths }) => lengths)],
    };
  }

  private scan(of: object, open: () => Unwrapped): Scan {
    const { finder, scans } = this;
    if (scans.get(of)?.size !== finder.size) {
      const { texts, files } = open();
      scans.set(of, {
        size: finder.size,
        found: finder.find(texts),
        lengths: files.map(({ length }) => length),
      });
    }
    return scans.get(of)!;
  }

  private ofKnownReaders(
    unit: Unit,
    inventory: Inventory,
    wanted: Set<Piece>,
    inlined: InlinedFiles,
  ): Suspicion[] {
    const files = [
      ...(unit.own ? [unit.own] : []),
      ...unit.reads.flatMap(({ file, isServed }) => (isServed ? [] : file)),
    ];
    const pieces = [...new Set(files)]
      .flatMap((file) => inventory.piecesOf(file))
      .filter((piece) => wanted.has(piece));
    if (pieces.length === 0) return [];
    const known = this.known.get(unit.of);
    if (
      known?.pieces.length === pieces.length &&
      known.pieces.every((piece, index) => piece === pieces[index])
    )
      return known.suspicions;
    let suspicions = suspectKnownReaders(unit, pieces, this.live, inventory);
    const more = suspicions.length > 0 ? inlined.readsOf(unit) : [];
    if (more.length > 0)
      suspicions = suspectKnownReaders(
        { ...unit, reads: [...unit.reads, ...more] },
        pieces,
        this.live,
        inventory,
      );
    this.known.set(unit.of, { pieces, suspicions });
    return suspicions;
  }

  private ofUnknownReaders(units: Unit[], pieces: Piece[]): Suspicion[] {
    // What a module brought into an output file is judged at that module.
    const inModules = new Set(units.flatMap((unit) => (unit.isModule ? [...this.scanOf(unit).found] : [])));
    const hits = units.map((unit) =>
      [...this.scanOf(unit).found].filter((mark) => unit.isModule || !inModules.has(mark)),
    );
    this.live.learn(hits.flat());
    const unexplained = new Set(hits.flat().filter((mark) => !this.live.has(mark)));
    const owners = new Map<Mark, Piece[]>();
    for (const piece of unexplained.size > 0 ? pieces : []) {
      for (const mark of strongMarksIn(piece))
        if (unexplained.has(mark)) getOrCreate(owners, mark, () => []).push(piece);
    }
    return units.flatMap((unit, index) => {
      const suspects = [...new Set(hits[index]!.flatMap((mark) => owners.get(mark) ?? []))];
      const strangers =
        unit.isModule && !unit.tool ? [] : suspects.filter(({ file }) => accessOf(unit, file) === undefined);
      return strangers.length === 0 ? [] : withoutOwnText(unit, strangers, new Set(hits[index]), this.live);
    });
  }

  private judge(suspicion: Suspicion, inventory: Inventory, others: string[]): Leak | undefined {
    const { unit, piece, access, found, local, weak, tookFromFile, counted, isContradicted } = suspicion;
    const weight = weigh({
      piece,
      access,
      weak,
      isContradicted,
      isScript: unit.kind === 'script',
      holds: (mark) => found.has(mark),
      isNew: (mark) => !local.has(mark),
      isUnique: (mark) => !local.has(mark) && !this.live.has(mark),
    });
    if (accessOf(unit, piece.file) === undefined && weight) {
      const origin = findOtherOrigin(unit, piece, weight.mark, others, inventory, this.live);
      if (origin === 'another') return undefined;
      const certainty =
        origin === 'its file' ? 'certain' : origin === 'unclear' ? 'likely' : weight.certainty;
      return { unit, piece, mark: weight.mark, certainty };
    }
    const surest =
      counted?.certainty === 'certain' && weight?.certainty !== 'certain' ? counted : (weight ?? counted);
    if (surest) return { unit, piece, ...surest };

    const canTell = [...piece.literals, ...piece.names, ...(weak?.words ?? [])].some(
      (mark) => !local.has(mark),
    );
    return tookFromFile && !canTell ? { unit, piece, certainty: 'likely' } : undefined;
  }

  /** Whole files that a unit is, or embeds, byte for byte. This alone finds images. */
  private findCopies(units: Unit[], pieces: Piece[], inventory: Inventory, others: string[]): Leak[] {
    const { sources } = inventory;
    const bySize = new Map<number | undefined, Piece[]>();
    for (const piece of pieces)
      if (piece.kind !== 'block') getOrCreate(bySize, sources.sizeOf(piece.file), () => []).push(piece);
    bySize.delete(0);
    return units.flatMap((unit) => {
      const candidates =
        bySize.size > 0 ? this.scanOf(unit).lengths.flatMap((length) => bySize.get(length) ?? []) : [];
      const embedded = candidates.length > 0 ? unit.open().files : [];
      return [...new Set(candidates)].flatMap((piece): Leak[] => {
        const bytes = sources.bytesOf(piece.file);
        if (!bytes || !embedded.some((file) => file.equals(bytes))) return [];
        const isSame = (file: string): boolean =>
          sources.sizeOf(file) === bytes.length &&
          !inventory.verdictOn(file) &&
          bytes.equals(sources.bytesOf(file) ?? Buffer.alloc(0));
        const isLive = this.live.ofFile(piece.file).some((content) => bytes.equals(Buffer.from(content)));
        if (isLive || inventory.inputs.some(isSame)) return [];
        const isSure = accessOf(unit, piece.file) !== undefined || !others.some(isSame);
        return [{ unit, piece, certainty: isSure ? 'certain' : 'likely' }];
      });
    });
  }
}
