import { Output } from 'mediabunny'
import { checkOutputs, settleOutput, type OutputSettings } from '../../../lib/api/output-settings.ts'
import { outputFormats, type CommandOutput, type OutputFormat } from '../../../lib/api/outputs.ts'
import { InputError } from '../../../lib/errors.ts'
import { defaultLimits } from '../../../lib/mash/limits.ts'
import { sourceUses } from '../../../lib/mash/sources.ts'
import type { SettledMash } from '../../../lib/mash/types.ts'
import { createContext, encodeCanvas } from '../../playback/canvas.ts'
import { Stage } from '../../playback/picture/stage.ts'
import { resolveSource } from '../../playback/sources.ts'
import type { Sources } from '../../state/editor.ts'
import { chooseCodecs, recipes } from './codecs.ts'
import { openDestination } from './destination.ts'
import { paintExactly, pictureFeed, soundFeed, type Feed } from './feeds.ts'

export interface LocalExport {
  mash: SettledMash
  sources: Sources
  output: CommandOutput
  /** The export streams into this. It is left as it was if the export fails or is cancelled. */
  file?: FileSystemFileHandle
  signal?: AbortSignal
  /** From 0 to 1. */
  onProgress?: (share: number) => void
}

/** Milliseconds of work after which the page gets a turn. */
const workSpell = 30

/** The formats that this browser can really write. */
export async function localFormats(): Promise<OutputFormat[]> {
  const formats: OutputFormat[] = []
  for (const [format, recipe] of Object.entries(recipes))
    if (await chooseCodecs(recipe, { width: 1280, height: 720, fps: 30 }))
      formats.push(format as OutputFormat)
  return [...formats, ...outputFormats.image]
}

/** Lets the page handle input. Unlike a timer, this is not slowed in a hidden tab. */
function breathe(): Promise<unknown> {
  const { port1, port2 } = new MessageChannel()
  return new Promise((resolve) => {
    port1.onmessage = resolve
    port2.postMessage(0)
  }).finally(() => port1.close())
}

async function exportImage(
  { mash, frames, format }: OutputSettings,
  { sources, file }: LocalExport,
): Promise<Blob | undefined> {
  const stage = new Stage(sources)
  const context = createContext(mash, { willReadFrequently: true })
  await paintExactly(stage, context, mash, frames.start).finally(() => stage.dispose())
  const blob = await encodeCanvas(context.canvas, format === 'jpg' ? 'image/jpeg' : 'image/png')
  if (!file) return blob
  await blob.stream().pipeTo(await file.createWritable())
}

async function exportTracks(
  settings: OutputSettings,
  { sources, file, signal, onProgress }: LocalExport,
): Promise<Blob | undefined> {
  const { format, mash, from, to, outputType } = settings
  const recipe = recipes[format]
  const codecs = recipe && (await chooseCodecs(recipe, mash, settings.crf))
  if (!codecs) {
    const what =
      outputType === 'video' ? `${format} video of ${mash.width}x${mash.height}` : `${format} ${outputType}`
    throw new InputError(`This browser cannot export ${what}`, 'unsupported_output')
  }
  const destination = await openDestination(file)
  const output = new Output({ format: recipe.container(), target: destination.target })
  const feeds: Feed[] = []
  try {
    if (codecs.video) feeds.push(pictureFeed(output, codecs.video, settings, sources))
    feeds.push(await soundFeed(output, codecs.audio, settings, sources, signal))
    await output.start()
    // The tracks advance together, so the muxer never has to hold one back in memory.
    for (let rested = 0; ;) {
      signal?.throwIfAborted()
      const feed = feeds.reduce((first, other) => (other.position < first.position ? other : first))
      if (feed.position === Infinity) break
      if (performance.now() - rested > workSpell) {
        onProgress?.(feed.position / (to - from))
        await breathe()
        rested = performance.now()
      }
      await feed.advance()
    }
    await output.finalize()
    signal?.throwIfAborted()
    return await destination.commit(
      outputType === 'audio' && format === 'm4a' ? 'audio/mp4' : output.format.mimeType,
    )
  } catch (error) {
    await output.cancel().catch(() => {})
    await destination.discard()
    throw error
  } finally {
    for (const feed of feeds) feed.close()
  }
}

/** Renders one output with the player's own painter and mix. It gives the result, unless that went to `file`. */
export async function exportLocally(request: LocalExport): Promise<Blob | undefined> {
  const { mash, sources, output, signal, onProgress } = request
  checkOutputs([output], defaultLimits)
  const format = output.format ?? outputFormats[output.outputType][0]
  const settings = settleOutput({ ...output, format }, 'outputs[0]', mash, defaultLimits, () => {})
  for (const { source, role, field } of sourceUses(mash)) {
    const resolved = resolveSource(mash, source)
    if (role === 'content' && !(await sources.learn(resolved)))
      throw new InputError(`${field}: ${sources.faultOf(resolved)}`, 'missing_media')
  }
  signal?.throwIfAborted()
  const result = await (output.outputType === 'image' ? exportImage : exportTracks)(settings, request)
  onProgress?.(1)
  return result
}
