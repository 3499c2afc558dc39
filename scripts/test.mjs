import { availableParallelism } from 'node:os'
import { join } from 'node:path'
import { filesUnder, run, setUp } from './setup/project.mjs'

/** Suites that need more than `npm test` has: a folder of samples, the npm registry, or time. */
const apart = Object.fromEntries(['samples', 'packages', 'long'].map((name) => [name, join('tests', name)]))
const suite = Object.keys(apart).find((name) => process.argv.includes(`--${name}`))
if (suite === 'samples' && !process.env.MEDIA_MASHER_SAMPLES) {
  console.error('Set MEDIA_MASHER_SAMPLES to a folder of sample files.')
  process.exit(2)
}
setUp(['ffmpeg', 'browser', 'redis'], suite === 'samples' || suite === 'long' ? ['--quick'] : [])

const files = ['tests', 'server', 'ffmpeg', 'lib', 'scripts']
  .flatMap((folder) => filesUnder(folder, '.test.ts'))
  .filter((file) => Object.keys(apart).find((name) => file.startsWith(apart[name])) === suite)
// Many tests wait on a browser or a server, so one more than the cores keeps them busy.
const concurrency = `--test-concurrency=${Math.min(4, availableParallelism() + 1)}`
run(process.execPath, ['--import', 'tsx', '--test', '--test-reporter=spec', concurrency, ...files])
if (!suite) run(process.execPath, ['node_modules/@web/test-runner/dist/bin.js'])
