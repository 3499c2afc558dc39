import assert from 'node:assert/strict'
import { test } from 'node:test'
import fc from 'fast-check'
import { defaultLimits } from '../../lib/mash/limits.ts'
import { validateMash } from '../../lib/mash/validate.ts'
import { settingsFrom } from '../cli/settings.ts'
import { checkOutline } from './json-body.ts'
import { rangeOf } from './routes/files.ts'
import { isLoopback, settleSettings } from './settings.ts'

test('ranges', () => {
  const cases = {
    'bytes=0-': { start: 0, end: 99 },
    'bytes=5-5': { start: 5, end: 5 },
    'bytes=90-500': { start: 90, end: 99 },
    'bytes=-10': { start: 90, end: 99 },
    'bytes=-500': { start: 0, end: 99 },
    'bytes=100-': 'beyond',
    'bytes=-0': 'beyond',
    'bytes=9-3': undefined,
    'bytes=0-1,5-6': undefined,
    'bytes=-': undefined,
    'lines=1-2': undefined,
  }
  for (const [header, range] of Object.entries(cases)) assert.deepEqual(rangeOf(header, 100), range, header)
})

test('unparsed JSON is refused exactly when the parsed mash would be', () => {
  const limits = { ...defaultLimits, mashDepth: 7, tracks: 3, clips: 5 }
  const tricky = fc.oneof(
    fc.jsonValue({ maxDepth: 3 }),
    fc.constantFrom('\\', '"[[{', { tracks: [{}, {}, {}, {}] }, { clips: [{}] }),
  )
  const clips = fc.array(fc.record({ extra: tricky }), { maxLength: 3 })
  const mashes = fc.record({
    extra: tricky,
    tracks: fc.array(fc.record({ extra: tricky, clips }), { maxLength: 4 }),
  })
  const passes = (check) => {
    try {
      return (check(), true)
    } catch (error) {
      return (assert.equal(error.code, 'limit_exceeded'), false)
    }
  }
  const verdicts = new Set()
  fc.assert(
    fc.property(mashes, (mash) => {
      const verdict = passes(() => validateMash(mash, limits))
      verdicts.add(verdict)
      assert.equal(
        passes(() => checkOutline(JSON.stringify(mash, null, 1), 'body', limits)),
        verdict,
      )
      assert.equal(
        passes(() => checkOutline(JSON.stringify({ outputs: [{}], mash }), 'field', limits)),
        verdict,
      )
    }),
    { seed: 1, numRuns: 400 },
  )
  assert.equal(verdicts.size, 2)
})

test('only loopback goes without a secret', () => {
  for (const host of ['localhost', 'LOCALHOST', 'app.localhost', '127.0.0.1', '127.9.9.9', '::1', '[::1]'])
    assert.ok(isLoopback(host), host)
  for (const host of [
    '',
    '0.0.0.0',
    '::',
    '127.0.0.1.example.com',
    'localhost.example.com',
    'mylocalhost',
    '128.0.0.1',
  ])
    assert.ok(!isLoopback(host), host)
  for (const options of [{ host: '::' }, { publicUrl: 'https://example.com' }, { origins: ['*'] }]) {
    assert.throws(() => settleSettings(options), /needs a secret/)
    assert.throws(() => settleSettings({ ...options, secret: 'short' }), /too short/)
    settleSettings({ ...options, secret: 'x'.repeat(32) })
  }
  assert.deepEqual(settleSettings({ origins: ['https://Example.com:443/'] }).origins, ['https://example.com'])
  assert.throws(() => settleSettings({ origins: ['example.com'] }), /MEDIA_MASHER_ORIGINS/)
})

test('a flag wins over its variable, and a wrong variable is named', () => {
  const environment = {
    MEDIA_MASHER_DATA: 'a',
    MEDIA_MASHER_REDIS: 'b',
    MEDIA_MASHER_QUOTA_BYTES: '5e9',
    MEDIA_MASHER_ORIGINS: 'c, d',
  }
  const { data, redis, quotaBytes, origins } = settingsFrom(environment, { data: 'flag', redis: undefined })
  assert.deepEqual([data, redis, quotaBytes, origins], ['flag', 'b', 5e9, ['c', 'd']])
  for (const [name, value] of Object.entries({
    QUOTA_BYTES: '5GB',
    CONCURRENCY: '1.5',
    NICENESS: '20',
    ALLOW_PRIVATE_ADDRESSES: 'no',
  }))
    assert.throws(
      () => settingsFrom({ [`MEDIA_MASHER_${name}`]: value }, {}),
      new RegExp(`MEDIA_MASHER_${name}: found "${value}"`),
    )
})
