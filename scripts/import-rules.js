// ESLint rules on who imports whom. Unlike the usual plugins, they count imports of types and dynamic imports too.
import { existsSync, readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import ts from 'typescript';

/** The source file that a relative specifier names, or undefined for a library or an asset. */
function resolve(file, specifier) {
  if (!specifier.startsWith('.')) return undefined;
  const stem = path.resolve(path.dirname(file), specifier).replace(/\.js$/, '');
  return [`${stem}.ts`, `${stem}.tsx`].find(existsSync);
}

function importsIn(file, text) {
  // The quick scanner overlooks `export * as name from`. Blanking the name keeps every position.
  const plain = text.replace(/(?<=export (type )?\* )as \w+/g, (name) => ' '.repeat(name.length));
  return ts
    .preProcessFile(plain)
    .importedFiles.map(({ fileName, pos }) => ({ specifier: fileName, at: pos, target: resolve(file, fileName) }));
}

const known = new Map();

function targetsOf(file) {
  const { mtimeMs } = statSync(file);
  if (known.get(file)?.mtimeMs !== mtimeMs) {
    const targets = importsIn(file, readFileSync(file, 'utf8')).flatMap(({ target }) => target ?? []);
    known.set(file, { mtimeMs, targets });
  }
  return known.get(file).targets;
}

/** The shortest chain of imports from one file to another, or undefined. */
function chainBetween(from, to) {
  const chains = new Map([[from, [from]]]);
  for (const [file, chain] of chains) {
    if (file === to) return chain;
    for (const next of targetsOf(file)) if (!chains.has(next)) chains.set(next, [...chain, next]);
  }
  return undefined;
}

/** A rule that reports whatever `objectionTo` says of each import. Files are named from the project's root. */
function importRule(objectionTo) {
  return {
    meta: { type: 'problem', schema: false },
    create: ({ filename, sourceCode, options, cwd, report }) => ({
      Program() {
        const nameOf = (file) => path.relative(cwd, file).replaceAll(path.sep, '/');
        for (const imported of importsIn(filename, sourceCode.text)) {
          const message = objectionTo({ ...imported, filename, nameOf }, options[0]);
          if (message) report({ loc: sourceCode.getLocFromIndex(imported.at), message });
        }
      },
    }),
  };
}

const noCircles = importRule(({ filename, target, nameOf }) => {
  const chain = target && chainBetween(target, filename);
  return chain && `This import closes a circle: ${[filename, ...chain].map(nameOf).join(' > ')}.`;
});

const rooms = importRule(({ filename, specifier, target, nameOf }, { mayImport, libraryOwners }) => {
  const room = nameOf(filename).split('/')[1];
  if (!mayImport[room]) return `src/${room} is not on the map. Add it to eslint.config.js and docs/architecture.md.`;
  const owner = libraryOwners[specifier.split('/')[0]];
  if (owner && owner !== room) return `Only src/${owner} may use ${specifier}.`;
  const isOpen = (place) => `${nameOf(target).replace(/\.tsx?$/, '')}/`.startsWith(`src/${place}/`);
  if (!target || ['common', room, ...mayImport[room]].some(isOpen)) return undefined;
  return `src/${room} may not import ${nameOf(target)}. See docs/architecture.md.`;
});

export default { rules: { 'no-circles': noCircles, rooms } };
