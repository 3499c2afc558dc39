import assert from 'node:assert/strict'
import { mkdirSync, readdirSync, utimesSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { setImmediate as turn } from 'node:timers/promises'
import { waitFor } from '../../tests/support/cli.ts'
import { scratchFolder } from '../../tests/support/folders.ts'
import { failureOf } from './failure.ts'
import { LocalQueue } from './local-queue.ts'
import { runRenderFlow } from './render-flow.ts'
import { openScratch, scratchFolder as scratchOf } from './scratch.ts'
import { sourceCache, sweepSourceCache } from './source-cache.ts'

/** A queue of one slot, whose renders have as many segments as their folder's name says. */
function recordingQueue(onSegment) {
  const order = []
  const run = async ({ kind, folder, key }) => {
    await turn()
    if (kind === 'join') return { segments: { rendered: 0, cached: 0, copied: 0 } }
    if (kind === 'segment') return (order.push(key), onSegment(key, start))
    const parts = Array.from({ length: Number(folder.slice(1)) }, (_, index) => ({
      key: folder[0] + index,
      kind: 'segment',
      weight: 1,
    }))
    return { parts }
  }
  const queue = new LocalQueue({ run }, 1)
  const start = (folder, share = 1) =>
    runRenderFlow(queue, folder, { signal: new AbortController().signal, share, onProgress() {} })
  return { order, start }
}

test('a short render passes the rest of a long one', async () => {
  const { order, start } = recordingQueue((key, start) => void (key === 'a9' && start('b3')))
  await start('a20')
  assert.match(order.join(' '), /a9 (a1\d ){0,2}b0 b1 b2 a1\d .* a19$/)
})

test("a user's second render goes at half the pace", async () => {
  const { order, start } = recordingQueue(() => {})
  await Promise.all([start('a8'), start('b8', 2)])
  assert.equal(order.slice(0, order.indexOf('a7')).filter((key) => key[0] === 'b').length, 4)
})

test('a failed segment stops the rest of its render alone', async () => {
  const { order, start } = recordingQueue((key) => assert.notEqual(key, 'a1', 'broken'))
  const [failed, done] = await Promise.allSettled([start('a9'), start('b4')])
  assert.deepEqual([failed.reason.message, done.status], ['broken', 'fulfilled'])
  assert.deepEqual(order.toSorted(), ['a0', 'a1', 'b0', 'b1', 'b2', 'b3'])
})

test("a failure keeps the server's paths to itself", () => {
  const error = new Error("EIO: rename '/srv/data/uploads/a/b' -> '/srv/data/c'")
  assert.deepEqual(failureOf(error, '/srv/data'), { code: 'job_failed', message: "EIO: rename 'b' -> 'c'" })
})

function age(path, hours) {
  const then = new Date(Date.now() - hours * 3600_000)
  utimesSync(path, then, then)
}

test("a dead process's scratch folder goes, and a live one's stays", async () => {
  const data = scratchFolder()
  for (const owner of ['dead', 'live']) mkdirSync(scratchOf(data, owner), { recursive: true })
  age(scratchOf(data, 'dead'), 1)
  const scratch = await openScratch(scratchOf(data, 'own'), 60)
  await waitFor(() => !readdirSync(scratchOf(data, '')).includes('dead'))
  await scratch.close()
  assert.deepEqual(readdirSync(scratchOf(data, '')), ['live'])
})

test('downloads go after a day, or after an hour when the cache is full', async () => {
  const data = scratchFolder()
  const folder = join(sourceCache(data, 'ann'), 'sources')
  mkdirSync(folder, { recursive: true })
  for (const hours of [0, 0.5, 2, 3, 25]) {
    writeFileSync(join(folder, String(hours)), '0123456789')
    age(join(folder, String(hours)), hours)
  }
  for (const [cacheBytes, kept] of [
    [1000, '0 0.5 2 3'],
    [30, '0 0.5 2'],
    [1, '0 0.5'],
  ]) {
    await sweepSourceCache({ data, cacheBytes })
    assert.equal(readdirSync(folder).sort().join(' '), kept)
  }
})
