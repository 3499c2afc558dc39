import { access, constants, mkdir, rm, stat } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { checkOutputs, settleOutput } from '../../lib/api/output-settings.ts'
import type { OutputType } from '../../lib/api/outputs.ts'
import { InputError } from '../../lib/errors.ts'
import { defaultLimits } from '../../lib/mash/limits.ts'
import { settleMash } from '../../lib/mash/settle.ts'
import { validateMash } from '../../lib/mash/validate.ts'
import { Assets } from './assets.ts'
import { makeWorkFolder, moveFile } from './files.ts'
import { imagesOutput } from './outputs/images.ts'
import type { PlanOutput, RenderingOutput } from './outputs/output.ts'
import { formatOfFile, type OutputSettings } from './outputs/settings.ts'
import { audioOutput } from './outputs/sound.ts'
import { videoOutput } from './outputs/video.ts'
import { waveformOutput } from './outputs/waveform.ts'
import { defaultConcurrency, inParallel } from './parallel.ts'
import type { Part } from './parts.ts'
import { ProgressMeter } from './progress.ts'
import type { Step } from './run.ts'
import type { RenderPart, RenderRequest, RenderResult, RunOptions } from './types.ts'

const planners: Record<OutputType, PlanOutput> = {
  video: videoOutput,
  audio: audioOutput,
  image: imagesOutput,
  imagesequence: imagesOutput,
  waveform: waveformOutput,
}

const cacheReadsAtOnce = 8

/** Refuses, before any work, a file that could not be written or that would replace a source. */
async function checkTarget({ file, outputType }: OutputSettings, assets: Assets): Promise<void> {
  const refuse = (reason: string): never => {
    throw new InputError(`Cannot write "${file}": ${reason}`, 'invalid_output')
  }
  if (outputType === 'imagesequence')
    await mkdir(dirname(resolve(file)), { recursive: true }).catch(() => undefined)
  await access(dirname(resolve(file)), constants.W_OK).catch(() =>
    refuse('its folder is missing or read-only'),
  )
  const there = await stat(file).catch(() => undefined)
  if (!there) return
  if (!there.isFile()) refuse('it is not a plain file')
  for (const { path } of assets.files.values()) {
    const source = await stat(path).catch(() => undefined)
    if (source?.ino === there.ino && source.dev === there.dev) refuse('the mash uses it as a source')
  }
}

/** Renders one mash to any number of outputs. */
export class RenderingProcess {
  #outputs?: Promise<RenderingOutput[]>

  private constructor(
    private readonly request: RenderRequest,
    private readonly settings: readonly OutputSettings[],
    private readonly assets: Assets,
  ) {}

  /** Checks the request, and loads and probes its files. What is wrong with it is an `InputError`. */
  static async create(
    request: RenderRequest,
    { signal }: Pick<RunOptions, 'signal'> = {},
  ): Promise<RenderingProcess> {
    const { limits = defaultLimits, outputs, loader } = request
    const given = validateMash(request.mash, limits)
    checkOutputs(outputs, limits)
    const assets = await Assets.load(given, loader, signal)
    const mash = settleMash(given, assets.factsOf, limits)
    const warn = (warning: string): unknown => assets.warnings.add(warning)
    const settings = outputs.map(({ file, format = formatOfFile(file), ...output }, at) => ({
      ...settleOutput({ ...output, format }, `outputs[${at}]`, mash, limits, warn),
      file,
    }))
    return new RenderingProcess(request, settings, assets)
  }

  /** The work that can be done elsewhere, in the order in which it is best begun. */
  async parts(): Promise<RenderPart[]> {
    return (await this.#uniqueParts())
      .filter(({ copied }) => !copied)
      .map(({ key, kind, weight }) => ({ key, kind, weight }))
  }

  /** Puts one of `parts` in the cache. */
  async renderPart(
    key: string,
    { signal = new AbortController().signal, onProgress }: RunOptions = {},
  ): Promise<void> {
    const part = (await this.#uniqueParts()).find((each) => each.key === key)
    if (!part)
      throw new Error(
        `This render has no part ${key}. Was it planned by another version of the renderer or FFmpeg?`,
      )
    const meter = new ProgressMeter(onProgress)
    await this.#inWorkFolder(async (folder) => {
      await part.render(join(folder, key), { signal, advance: meter.step(1) })
      await this.request.cache?.put(key, join(folder, key))
    })
    meter.finish()
  }

  /** Renders what the cache lacks, and then finishes the outputs. They appear together, and only on success. */
  async run({ signal = new AbortController().signal, onProgress }: RunOptions = {}): Promise<RenderResult> {
    const outputs = await this.#plan()
    for (const settings of this.settings) await checkTarget(settings, this.assets)
    const concurrency =
      this.request.concurrency ?? Math.min(...this.settings.map(({ mash }) => defaultConcurrency(mash)))
    return this.#inWorkFolder(async (folder) => {
      const parts = await this.#uniqueParts()
      const cached = new Set<string>()
      await inParallel(parts, cacheReadsAtOnce, signal, async ({ key, copied }) => {
        if (!copied && (await this.request.cache?.get(key, join(folder, key)))) cached.add(key)
      })

      const meter = new ProgressMeter(onProgress)
      const lacking = parts
        .filter(({ key }) => !cached.has(key))
        .map((part) => ({ part, advance: meter.step(part.weight) }))
      const finishes = outputs.map((output) => ({ output, advance: meter.step(output.weight) }))
      // Sound has a lane of its own, beside the pictures.
      await inParallel(['sound', 'segment'], 2, signal, (kind, signal) =>
        inParallel(
          lacking.filter(({ part }) => part.kind === kind),
          kind === 'sound' ? 1 : concurrency,
          signal,
          ({ part, advance }, signal) => this.#make(part, folder, { signal, advance }),
        ),
      )

      const moves = []
      for (const [at, { output, advance }] of finishes.entries())
        moves.push(await output.finish({ folder, name: `output-${at}`, concurrency, signal, advance }))
      signal.throwIfAborted()
      for (const { made, file } of moves.flat()) await moveFile(made, file)
      meter.finish()

      const segments = { rendered: 0, cached: 0, copied: 0 }
      for (const { kind, key, copied } of outputs.flatMap((output) => output.parts))
        if (kind === 'segment') segments[copied ? 'copied' : cached.has(key) ? 'cached' : 'rendered']++
      return { outputs: outputs.map(({ result }) => result), segments, warnings: [...this.assets.warnings] }
    })
  }

  async #make(part: Part, folder: string, step: Step): Promise<void> {
    const file = join(folder, part.key)
    await part.render(file, step)
    step.advance(1)
    if (part.copied) return
    await this.request.cache?.put(part.key, file).catch((error: Error) => {
      this.assets.warnings.add(
        `The cache could not be written, so the next render starts afresh: ${error.message.split(',')[0]}`,
      )
    })
  }

  #plan(): Promise<RenderingOutput[]> {
    return (this.#outputs ??= Promise.all(
      this.settings.map((each) => planners[each.outputType](each, this.assets)),
    ))
  }

  async #uniqueParts(): Promise<Part[]> {
    const parts = (await this.#plan()).flatMap((output) => output.parts)
    return [...new Map(parts.map((part) => [part.key, part])).values()]
  }

  async #inWorkFolder<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
    const folder = await makeWorkFolder(resolve(this.request.workDirectory ?? tmpdir()))
    try {
      return await work(folder)
    } finally {
      await rm(folder, { recursive: true, force: true })
    }
  }
}
