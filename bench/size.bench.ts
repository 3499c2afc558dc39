// What a page downloads for the empty editor, and in how many rounds. Sizes do not depend on the machine's load.
import { launchBrowser } from '../tests/support/page.ts'
import { measureLoad } from '../tests/support/size.ts'

const browser = await launchBrowser()
const editor = await measureLoad(browser, 'media-masher')
const player = await measureLoad(browser, 'media-masher-player')
await browser.close()

if (process.argv.includes('--files')) console.table(editor.files)
const kilobytes = (bytes: number) => Number((bytes / 1000).toFixed(1))
console.table({
  'Entry module, KB gzipped': { measured: kilobytes(editor.files[0].bytes), limit: 10 },
  'Empty editor besides Lit, KB gzipped': { measured: kilobytes(editor.bytes), limit: 70 },
  'Its rounds of requests': { measured: editor.rounds, limit: 3 },
  'Its requests': { measured: editor.files.length },
  'Empty player besides Lit, KB gzipped': { measured: kilobytes(player.bytes) },
})
