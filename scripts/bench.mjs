import { basename } from 'node:path'
import { filesUnder, run, setUp } from './setup/project.mjs'

const all = filesUnder('bench', '.bench.ts').map((file) => basename(file, '.bench.ts'))
const [name, ...args] = process.argv.slice(2)
if (name && !all.includes(name)) {
  console.error(`Unknown benchmark "${name}". There are: ${all.join(', ')}.`)
  process.exit(2)
}
setUp(['ffmpeg', 'browser', 'redis', 'melt'], ['--quick'])
for (const each of name ? [name] : all) {
  console.log(`\n## ${each}\n`)
  run(process.execPath, ['--import', 'tsx', `bench/${each}.bench.ts`, ...args])
}
