import { sameIpp } from '../../scase/ipp.js';
import { PageExports } from '../export/page-exports.js';
import { PageImports } from '../import/page-imports.js';
import type { Node } from '../node.js';

/** The imports and exports that people have asked the page for. */
export class Desk {
  readonly imports: PageImports;
  readonly exports: PageExports;

  private constructor(node: Node) {
    this.imports = new PageImports(node);
    this.exports = new PageExports(node);
  }

  /** What a killed node left of uploads was never reported as imported, and its source is still with the sender. */
  static async open(node: Node): Promise<Desk> {
    await node.store.uploads.drop();
    return new Desk(node);
  }

  /** After a removal, takes the patient out of the accounts, and deletes the exports that hold what has gone. */
  async forget(ipp: string): Promise<void> {
    for (const { result } of this.imports.errands.all())
      if (result) result.series = result.series.filter((one) => !sameIpp(one.ipp, ipp));
    await this.exports.dropOutdated();
  }

  async close(): Promise<void> {
    await Promise.all([this.imports.errands.dropAll(), this.exports.errands.dropAll()]);
  }
}
