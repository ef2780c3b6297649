// Lists what a build offers to programs, a line for each thing, so that two can be compared.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';

function ucgOutput(root: string, ...args: string[]): string {
  return execFileSync(process.execPath, [join(root, 'dist/ucg.js'), ...args], { encoding: 'utf8' });
}

/** Each flag of each command, as its help spells it. */
export function flagsOf(root: string): string[] {
  const commands = ucgOutput(root, '--help').match(/(?<=^ {2})[a-z]+(?= {2})/gm) ?? [];
  return commands.flatMap((command) => {
    const spellings =
      ucgOutput(root, command, '--help').match(/(?<=^ {2})-\S.*?(?= {2}|$)/gm) ?? [];
    const flags = spellings.flatMap((line) => line.match(/(?<![\w-])--?[a-z][\w-]*/gi) ?? []);
    return flags.map((flag) => `ucg ${command} ${flag}`);
  });
}

/** Each setting with its default, and each algorithm with its id. */
export function settingsOf(root: string): string[] {
  const { settings, algorithms } = JSON.parse(ucgOutput(root, 'info', '--json'));
  return [
    ...settings.map((each: Record<string, string>) => `${each.name}=${each.default}`),
    ...algorithms.map(
      (each: Record<string, string>) => `${each.collective} ${each.id} ${each.name}`,
    ),
  ];
}

const DEPTH = 4;

class TypeLister {
  readonly lines = new Set<string>();

  /** @param exported the types that are listed under their own names, and so nowhere else */
  constructor(
    private readonly checker: ts.TypeChecker,
    private readonly folder: string,
    private readonly exported: ReadonlySet<ts.Symbol | undefined>,
  ) {}

  list(path: string, type: ts.Type, depth = 0): void {
    const { checker } = this;
    if (type.isTypeParameter()) type = checker.getBaseConstraintOfType(type) ?? type;
    const name = type.aliasSymbol ?? type.symbol;
    this.lines.add(path);
    if (depth === DEPTH || (depth > 0 && this.exported.has(name))) return;
    if (type.isUnion()) return type.types.forEach((member) => this.list(path, member, depth));
    // Each status is listed as a constant, and not again wherever one may stand.
    if (depth > 0 && type.isNumberLiteral() && type.value < 0) return;
    if (
      type.isLiteral() ||
      type.flags & (ts.TypeFlags.Number | ts.TypeFlags.String | ts.TypeFlags.BigInt)
    ) {
      return void this.lines.add(`${path}: ${checker.typeToString(type)}`);
    }
    if (checker.isArrayType(type) || name?.name === 'Promise') {
      return this.list(`${path}<>`, checker.getTypeArguments(type as ts.TypeReference)[0], depth);
    }
    for (const signature of [...type.getCallSignatures(), ...type.getConstructSignatures()]) {
      signature.parameters.forEach((parameter, index) =>
        this.list(`${path}(${index})`, checker.getTypeOfSymbol(parameter), depth + 1),
      );
      this.list(`${path}()`, signature.getReturnType(), depth + 1);
    }
    for (const member of type.getProperties().filter((each) => this.isOursAndPublic(each))) {
      this.list(`${path}.${member.name}`, checker.getTypeOfSymbol(member), depth + 1);
    }
  }

  private isOursAndPublic({ declarations: [declaration] = [] }: ts.Symbol): boolean {
    if (!declaration?.getSourceFile().fileName.startsWith(this.folder)) return false;
    return !(
      ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.NonPublicAccessibilityModifier
    );
  }
}

/**
 * Each exported name, with the members, arguments and results of its type.
 *
 * @param types the folder of the build's declarations
 * @param wasExported whether the release to compare with had this name
 */
export function typesOf(
  root: string,
  types = join(root, 'dist/types'),
  wasExported = (path: string): boolean => Boolean(path),
): string[] {
  const { exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const entries = Object.entries<{ types?: string }>(exports).flatMap(([name, entry]) =>
    entry.types ? [{ name, file: entry.types.replace('./dist/types', types) }] : [],
  );
  const options = { strict: true, module: ts.ModuleKind.NodeNext, types: [] };
  const program = ts.createProgram(
    entries.map(({ file }) => file),
    options,
  );
  const checker = program.getTypeChecker();
  const symbols = entries.flatMap(({ name, file }) =>
    checker
      .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)!)!)
      .map((each) => ({
        path: `ucg-emu${name.slice(1)} ${each.name}`,
        symbol: each.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(each) : each,
      })),
  );
  const named = symbols.filter(({ path }) => wasExported(`${path}#`)).map(({ symbol }) => symbol);
  const lister = new TypeLister(
    checker,
    types,
    new Set(named.filter(({ flags }) => flags & ts.SymbolFlags.Type)),
  );
  for (const { path, symbol } of symbols) {
    if (symbol.flags & ts.SymbolFlags.Value) lister.list(path, checker.getTypeOfSymbol(symbol));
    if (symbol.flags & ts.SymbolFlags.Type)
      lister.list(`${path}#`, checker.getDeclaredTypeOfSymbol(symbol));
  }
  return [...lister.lines];
}
