import { createReadStream } from 'node:fs'
import { stat } from 'node:fs/promises'
import { dirname } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { InputError } from '../../lib/errors.ts'
import { checkLimit, type Limits } from '../../lib/mash/limits.ts'
import type { Mash } from '../../lib/mash/types.ts'
import { parseJson } from '../../lib/text-file/json.ts'
import { errorCode } from '../rendering/files.ts'
import { render, type OutputRequest } from '../rendering/render.ts'
import type { RenderProgress } from '../rendering/types.ts'
import { numberFlag, parseFlags, usageError } from './command.ts'
import { limitsFrom } from './limits.ts'

export const usage = `Usage: media-masher render MASH.json -o FILE [-o FILE ...]

The kind of output follows from FILE: .mp4 .webm .mov .gif, .mp3 .wav .m4a, .png .jpg

  --type TYPE             video, audio, image, imagesequence (FILE holds %d or %04d) or waveform
  --time S                the moment of an image
  --from S --to S         a range
  --width N --height N    another size; one alone keeps the aspect
  --fps N                 another rate
  --preset P --crf N      x264's speed and quality (veryfast and 23)
  --copy                  reuse source packets where that is safe
  --loudness LUFS         normalise the sound, for instance to -16
  --no-captions           leave caption tracks out of the picture
  --cache DIR             where to keep segments between renders
  --cache-size GB         the most to keep there (10)
  --no-cache              keep nothing
  --json                  print the result on stdout`

const text = { type: 'string' } as const
const flag = { type: 'boolean' } as const
const numberFlags = {
  time: text,
  from: text,
  to: text,
  width: text,
  height: text,
  fps: text,
  crf: text,
  loudness: text,
}
const flags = {
  ...numberFlags,
  output: { type: 'string', short: 'o', multiple: true },
  type: text,
  preset: text,
  copy: flag,
  'no-captions': flag,
  cache: text,
  'cache-size': text,
  'no-cache': flag,
  json: flag,
} as const

async function readMash(file: string, limits: Limits): Promise<Mash> {
  const unreadable = (error: unknown): never => {
    const reasons: Record<string, string> = { ENOENT: 'there is no such file', EISDIR: 'it is a folder' }
    const code = errorCode(error) ?? ''
    throw new InputError(`Cannot read "${file}": ${reasons[code] ?? code}`, 'missing_file')
  }
  const subject = `The size of "${file}" in bytes`
  checkLimit(limits, 'mashBytes', (await stat(file).catch(unreadable)).size, subject)
  // A pipe has no size, so reading stops just past the limit too.
  const bytes = await buffer(createReadStream(file, { end: Math.floor(limits.mashBytes) })).catch(unreadable)
  checkLimit(limits, 'mashBytes', bytes.length, subject)
  return parseJson(bytes, file) as Mash
}

/** A terminal gets one line that is rewritten; a log gets a line for every five points. */
function progressPrinter(): { print: (progress: RenderProgress) => void; clear: () => void } {
  const { stderr } = process
  let printed = -Infinity
  const clear = (): void => void (stderr.isTTY && stderr.write('\r\x1b[K'))
  const print = ({ progress, secondsLeft }: RenderProgress): void => {
    const percent = Math.floor(progress * 100)
    if (percent < printed + (stderr.isTTY || percent === 100 ? 1 : 5)) return
    printed = percent
    clear()
    stderr.write(
      `Rendering ${percent}%${secondsLeft ? `, ${Math.ceil(secondsLeft)} s left` : ''}${stderr.isTTY ? '' : '\n'}`,
    )
  }
  return { print, clear }
}

/** The renderer names an output's fields as JSON has them, and here they are flags. */
function inFlagTerms(error: unknown): never {
  if (!(error instanceof InputError)) throw error
  const names: Record<string, string> = { outputType: '--type', format: '-o' }
  const message = error.message.replace(
    /^outputs\[\d+\]\.(\w+)/,
    (_, field: string) => names[field] ?? `--${field}`,
  )
  throw new InputError(message, error.code)
}

export async function run(args: string[], signal: AbortSignal): Promise<void> {
  const { values, positionals } = parseFlags(args, flags, ['MASH.json'])
  const [mashFile = ''] = positionals
  if (!values.output) throw usageError('-o FILE is missing')
  if (values.cache !== undefined && values['no-cache']) throw usageError('--cache and --no-cache conflict')
  const gigabytes = numberFlag('cache-size', values['cache-size'])
  if (gigabytes !== undefined && gigabytes <= 0) throw usageError('--cache-size must be above 0')

  const names = Object.keys(numberFlags) as (keyof typeof numberFlags)[]
  const settings = {
    ...Object.fromEntries(names.map((name) => [name, numberFlag(name, values[name])])),
    outputType: values.type,
    preset: values.preset,
    copy: values.copy,
    captions: !values['no-captions'],
  } as Omit<OutputRequest, 'file'>
  const limits = limitsFrom(process.env)
  const { print, clear } = progressPrinter()
  const result = await render(await readMash(mashFile, limits), {
    outputs: values.output.map((file) => ({ ...settings, file })),
    directory: dirname(mashFile),
    cache: values['no-cache'] ? false : values.cache,
    cacheBytes: gigabytes && gigabytes * 1e9,
    limits,
    signal,
    onProgress: print,
  })
    .catch(inFlagTerms)
    .finally(clear)

  for (const warning of result.warnings) console.error(`Warning: ${warning}`)
  if (values.json) console.log(JSON.stringify(result, null, 2))
  else for (const { file } of result.outputs) console.error(`Wrote ${file}`)
}
