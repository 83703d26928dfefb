import { Readable } from 'node:stream';
import { Hono } from 'hono';
import { z } from 'zod';
import { bodyOf, download, operatorOf, type Env } from './context.js';

/** The one route whose body has no limit but the disk's. */
export const UPLOAD_ROUTE = /^\/api\/imports\/\w+\/files$/;

const start = z.strictObject({
  files: z.number().int().min(1),
  side: z.enum(['left', 'right', 'both']).optional(),
  group: z.enum(['P', 'N']).optional(),
});
const millimetres = z.number().min(0.1).max(20);
const exporting = z.strictObject({
  names: z.array(z.string()).min(1),
  format: z.enum(['dicom', 'nifti', 'stl']).default('dicom'),
  crop: z.literal('shoulder').optional(),
  resample: z.tuple([millimetres, millimetres, millimetres]).optional(),
  despiteDrawn: z.boolean().optional(),
});

export const errandsApi = new Hono<Env>()
  .post('/imports', async (c) => c.json(await c.var.desk.imports.begin(operatorOf(c))))
  .put('/imports/:id/files', async (c) =>
    c.json(
      await c.var.desk.imports.upload(
        c.req.param('id'),
        c.req.query('name') ?? '',
        c.req.raw.body ?? Readable.from([]),
      ),
    ),
  )
  .post('/imports/:id/start', async (c) => {
    const { files, ...wish } = await bodyOf(c, start);
    return c.json(c.var.desk.imports.start(c.req.param('id'), files, wish));
  })
  .post('/exports', async (c) => c.json(await c.var.desk.exports.start(await bodyOf(c, exporting), operatorOf(c))))
  .get('/exports/:id/download', async (c) => {
    const zip = await c.var.desk.exports.download(c.req.param('id'));
    return c.body(Readable.toWeb(zip) as ReadableStream, 200, download('shoulderdb-export.zip', 'application/zip'));
  });

for (const kind of ['imports', 'exports'] as const) {
  errandsApi.get(`/${kind}`, (c) => c.json(c.var.desk[kind].errands.all()));
  errandsApi.post(`/${kind}/:id/drop`, async (c) => {
    await c.var.desk[kind].errands.stop(c.req.param('id'));
    return c.json({});
  });
}
