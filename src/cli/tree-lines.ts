/** Draws relative paths as a tree. A folder with one entry shares its line, and a run of slices is shortened. */
export function treeLines(paths: string[][]): string[] {
  if (paths.length > 2 && paths.every((parts) => parts.length === 1 && parts[0]?.endsWith('.dcm'))) {
    return [`└─ ${paths[0]?.[0]} … (${paths.length} files)`];
  }
  const names = [...new Set(paths.map(([name]) => name ?? ''))];
  return names.flatMap((first, index) => {
    let name = first;
    let below = paths.filter(([head, ...rest]) => head === first && rest.length > 0).map((parts) => parts.slice(1));
    while (below.length > 0 && below.every((parts) => parts.length > 1 && parts[0] === below[0]?.[0])) {
      name += `/${below[0]?.[0]}`;
      below = below.map((parts) => parts.slice(1));
    }
    const [branch, trunk] = index === names.length - 1 ? ['└─ ', '   '] : ['├─ ', '│  '];
    return [branch + name + (below.length > 0 ? '/' : ''), ...treeLines(below).map((line) => trunk + line)];
  });
}
