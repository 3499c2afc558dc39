// fixtures/server-1 is a data folder as the first release left it. Every later release must open it.
import assert from 'node:assert/strict'
import { cpSync, existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import Sqlite from 'libsql'
import { startServer } from '../server/http/index.ts'
import { Database } from '../server/store/database.ts'
import { markGarbage } from '../server/store/garbage.ts'
import { migrations } from '../server/store/migrations.ts'
import { waitFor } from './support/cli.ts'
import { projectFolder, scratchFolder } from './support/folders.ts'
import { colorDistance, pixelAt, readFrames } from './support/media.ts'
import { apiClient, download } from './support/server.ts'

test("the first release's data folder opens, and its unfinished render goes on", async (context) => {
  const data = scratchFolder()
  cpSync(join(projectFolder, 'tests/fixtures/server-1'), data, { recursive: true })
  const server = await startServer({ data, port: 0, keepSeconds: Infinity, niceness: 0, logLevel: 'error' })
  context.after(() => server.close())
  const api = apiClient(server.url)
  const isGreen = async (url) =>
    colorDistance(pixelAt(readFrames(await download(url))[0], 0.5, 0.5), [0, 136, 0]) <= 3

  const { body: mash, headers } = await api.call('POST', 'mash')
  assert.deepEqual([mash.label, mash.unknown, headers.get('mash-revision')], ['Film', { kept: true }, '2'])
  const [media] = await api.post('find', { source: 'raw' })
  assert.deepEqual(
    [media.id, media.name, media.resources.map(({ type }) => type)],
    ['green', 'green.png', ['raw', 'thumbnail']],
  )
  assert.ok(await isGreen(media.resources[0].request.endpoint))
  for (const id of ['9decf5290ebdd303baffb74d', 'ff1e550fa2e5e818bf1068e5'])
    assert.ok(await isGreen((await api.finished(id)).outputs[0].url), id)
})

test("a later release's database is refused, and left as it is", async () => {
  const data = scratchFolder()
  const later = new Sqlite(join(data, 'media-masher.db'))
  later.exec(`PRAGMA user_version = ${migrations.length + 1}`)
  const message = new RegExp(
    `it has version ${migrations.length + 1}, and this release reads up to version ${migrations.length}`,
  )
  await assert.rejects(startServer({ data, port: 0 }), message)
  assert.deepEqual(later.prepare('SELECT name FROM sqlite_schema').all(), [])
  later.close()
})

test('a start removes what a crash left half stored, and nothing that the database does not know', async (context) => {
  const data = scratchFolder()
  const [half, unknown] = ['half', 'unknown'].map((name) => join(data, 'uploads', 'user', name))
  for (const folder of [half, unknown]) {
    mkdirSync(folder, { recursive: true })
    writeFileSync(join(folder, 'raw'), 'bytes')
  }
  const db = new Database(data)
  markGarbage(db, 'uploads/user/half')
  db.close()
  const server = await startServer({ data, port: 0, logLevel: 'error' })
  context.after(() => server.close())
  await waitFor(() => !existsSync(half), 'the debris to go')
  assert.ok(existsSync(join(unknown, 'raw')))
})
