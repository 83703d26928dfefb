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

  /** An account names patients and an export holds their images, so none outlasts a removal. */
  async forgetFinished(): Promise<void> {
    await this.imports.errands.dropAll(({ state }) => state === 'done');
    await this.exports.errands.dropAll();
  }

  async close(): Promise<void> {
    await Promise.all([this.imports.errands.dropAll(), this.exports.errands.dropAll()]);
  }
}
