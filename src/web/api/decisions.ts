import { Hono } from 'hono';
import { z } from 'zod';
import { amend, check, undo } from '../../app/curate/correct.js';
import { accept, acceptStudy, discard, restore } from '../../app/review/decide.js';
import { forecastAccept, forecastAmend } from '../../app/review/forecast.js';
import { discardedList, expiries, reviewList } from '../../app/review/list.js';
import { pictureOf } from '../../app/review/picture.js';
import { filedSeries, previewOf, waitingSeries } from '../../app/review/series-details.js';
import { bodyOf, operatorOf, type Env } from './context.js';

const choices = z
  .strictObject({
    case: z.string().max(20),
    group: z.enum(['P', 'N']),
    side: z.enum(['left', 'right', 'both']),
    anatomy: z.enum(['shoulder', 'elbow', 'thorax', 'contralateral', 'other']),
    kernel: z.enum(['sharp', 'smooth']),
    stage: z.enum(['preop', 'postop']),
    phantoms: z.boolean(),
    note: z.string().max(1000),
    replace: z.boolean(),
    hounsfield: z.boolean(),
  })
  .partial();

export const decisionsApi = new Hono<Env>()
  .get('/review', (c) => c.json(reviewList(c.var.node.store)))
  .get('/discarded', async (c) => c.json(await discardedList(c.var.node.store)))
  .get('/expiries', async (c) => c.json(await expiries(c.var.node)))
  .get('/review/:id', (c) => c.json(waitingSeries(c.var.node.store, c.req.param('id'))))
  .post('/review/:id/outlook', async (c) =>
    c.json(await forecastAccept(c.var.node, c.req.param('id'), await bodyOf(c, choices))),
  )
  .post('/review/:id/accept', async (c) =>
    c.json(await accept(c.var.node, c.req.param('id'), await bodyOf(c, choices), operatorOf(c))),
  )
  .post('/review/:id/accept-study', async (c) =>
    c.json(await acceptStudy(c.var.node, c.req.param('id'), await bodyOf(c, choices), operatorOf(c))),
  )
  .post('/review/:id/discard', async (c) => c.json(await discard(c.var.node, c.req.param('id'), operatorOf(c))))
  .post('/review/:id/restore', async (c) => c.json(await restore(c.var.node, c.req.param('id'), operatorOf(c))))
  .post('/series/:id/undo', async (c) => c.json(await undo(c.var.node, c.req.param('id'), operatorOf(c))))
  .post('/series/:id/check', async (c) => {
    const { confirmed } = await bodyOf(c, z.strictObject({ confirmed: z.boolean().default(true) }));
    return c.json(await check(c.var.node, c.req.param('id'), confirmed, operatorOf(c)));
  })
  .get('/series/:id', async (c) => c.json(await filedSeries(c.var.node.store, c.req.param('id'))))
  .post('/series/:id/outlook', async (c) =>
    c.json(await forecastAmend(c.var.node, c.req.param('id'), await bodyOf(c, choices))),
  )
  .post('/series/:id/amend', async (c) =>
    c.json(await amend(c.var.node, c.req.param('id'), await bodyOf(c, choices), operatorOf(c))),
  )
  .get('/:kind{(?:review|series)}/:id/picture.png', async (c) => {
    const source = { kind: c.req.param('kind') as 'review' | 'series', id: c.req.param('id') };
    return c.body(new Uint8Array(await pictureOf(c.var.node, source, c.req.raw.signal)), 200, {
      'Content-Type': 'image/png',
    });
  })
  .get('/:kind{(?:review|series)}/:id/preview.png', async (c) => {
    const png = await previewOf(c.var.node.store, c.req.param('kind'), c.req.param('id'));
    return c.body(new Uint8Array(png), 200, { 'Content-Type': 'image/png' });
  });
