import { availableParallelism } from 'node:os'
import { join } from 'node:path'
import { filesUnder, run, setUp } from './setup/project.mjs'

const samples = process.argv.includes('--samples')
if (samples && !process.env.MEDIA_MASHER_SAMPLES) {
  console.error('Set MEDIA_MASHER_SAMPLES to a folder of sample files.')
  process.exit(2)
}
setUp(['ffmpeg', 'browser', 'redis'], samples ? ['--quick'] : [])

const files = ['tests', 'server', 'ffmpeg', 'lib', 'scripts']
  .flatMap((folder) => filesUnder(folder, '.test.ts'))
  .filter((file) => file.startsWith(join('tests', 'samples')) === samples)
// Many tests wait on a browser or a server, so one more than the cores keeps them busy.
const concurrency = `--test-concurrency=${Math.min(4, availableParallelism() + 1)}`
run(process.execPath, ['--import', 'tsx', '--test', '--test-reporter=spec', concurrency, ...files])
if (!samples) run(process.execPath, ['node_modules/@web/test-runner/dist/bin.js'])
