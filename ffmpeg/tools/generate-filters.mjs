// Rewrites graph/generated/ from what the installed FFmpeg says of its filters.
// Run it with the oldest supported FFmpeg, so that whatever type-checks works on all of them.
import { execFileSync } from 'node:child_process'
import { mkdirSync, writeFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { format, resolveConfig } from 'prettier'

const typed = `adelay afade aformat aloop alphaextract alphamerge amix anullsrc apad aresample asetnsamples asetpts
  atempo atrim blackdetect blend boxblur bwdif chromakey color colorchannelmixer colorkey concat convolution crop
  drawbox fade format fps gblur geq hflip loop loudnorm lut lut3d lutrgb lutyuv overlay pad palettegen paletteuse
  pan perspective premultiply rotate scale select sendcmd setparams setpts setsar settb showwavespic tile tonemap
  tpad transpose trim unpremultiply vflip volume xfade yadif zscale
  alimiter colormatrix ebur128 fillborders sidedata`

const ask = (...args) =>
  execFileSync(process.env.FFMPEG_PATH ?? 'ffmpeg', ['-hide_banner', ...args]).toString()
const filters = [...ask('-filters').matchAll(/^ ([T.])\S{1,2} (\w+) +(\S+->\S+)/gm)]

function typeOf(type, constants) {
  if (type === 'boolean') return 'boolean | 0 | 1'
  if (type === 'int' && constants.length)
    return [...new Set(constants.map((name) => `'${name}'`)), 'number'].join(' | ')
  return 'Value'
}

function optionsOf(name) {
  const options = new Map()
  let constants = []
  for (const line of ask('-h', `filter=${name}`).split('\n')) {
    const [, key, type] = /^ {2,3}-?(\w+) +<(.+?)>/.exec(line) ?? []
    if (key) {
      constants = []
      if (!options.has(key)) options.set(key, { type, constants })
    } else if (/^ {5}\S/.test(line)) constants.push(line.trim().split(' ')[0])
  }
  if (filters.some(([, timeline, other]) => other === name && timeline === 'T')) options.set('enable', {})
  // FFmpeg's help leaves these out.
  if (name === 'scale') options.set('s', {}).set('size', {})
  const byType = new Map()
  for (const [key, { type, constants }] of options) {
    const text = typeOf(type, constants)
    byType.set(text, [...(byType.get(text) ?? []), key])
  }
  const quoted = (keys) => keys.map((key) => `'${key}'`).join(' | ')
  return (
    [...byType].map(([type, keys]) => `Some<${quoted(keys)}, ${type}>`).join(' & ') || 'Record<string, never>'
  )
}

async function write(name, text) {
  const path = fileURLToPath(new URL(`../graph/generated/${name}`, import.meta.url))
  const header = '// Made by ffmpeg/tools/generate-filters.mjs. Do not edit.\n'
  writeFileSync(path, await format(header + text, { ...(await resolveConfig(path)), filepath: path }))
}

mkdirSync(new URL('../graph/generated', import.meta.url), { recursive: true })

const names = typed.split(/\s+/).sort()
await write(
  'filter-options.ts',
  `import type { Value } from '../options.ts'

  type Some<Key extends string, Type> = { readonly [K in Key]?: Type }

  /** The named options of the filters that are typed. */
  // prettier-ignore
  export interface KnownFilterOptions {\n${names.map((name) => `  ${name}: ${optionsOf(name)}`).join('\n')}\n}`,
)

const groups = new Map()
for (const [, , name, pads] of filters) groups.set(pads, [...(groups.get(pads) ?? []), name])
const wrap = (names) => names.join(' ').replace(/(.{1,100})(?: |$)/g, '\n    $1')
const where = (test) => filters.filter(([, , , pads]) => test(pads)).map(([, , name]) => `'${name}'`)
await write(
  'filter-pads.ts',
  `/** Filter names by their pads: V is video, A audio, N set by options, and | none. */
  export const filtersByPads: Readonly<Record<string, string>> = {
    ${[...groups].map(([pads, names]) => `'${pads}': \`${wrap(names)}\``).join(',\n')}
  }

  // prettier-ignore
  export type MakesVideo =${wrap(where((pads) => /^(\||A+)->V$/.test(pads)).map((name) => `|${name}`))}

  // prettier-ignore
  export type MakesAudio =${wrap(where((pads) => /^(\||V+)->A$/.test(pads)).map((name) => `|${name}`))}`,
)
