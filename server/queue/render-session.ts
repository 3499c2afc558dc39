import { mkdir, stat } from 'node:fs/promises'
import { join } from 'node:path'
import { json } from 'node:stream/consumers'
import { outputFormats } from '../../lib/api/outputs.ts'
import { NodeLoader } from '../rendering/loader/node-loader.ts'
import { inParallel } from '../rendering/parallel.ts'
import { RenderingProcess } from '../rendering/process.ts'
import type { FileOutput, Loader, PartCache, RenderedOutput, RunOptions } from '../rendering/types.ts'
import { randomName } from '../store/keys.ts'
import { frameName, type StoredOutput } from '../store/renders.ts'
import { engineName } from './engine.ts'
import { JobError } from './failure.ts'
import { orderKey, type JobOptions, type JobResults, type RenderOrder } from './jobs.ts'
import { untilAborted } from './signals.ts'
import { sourceCache } from './source-cache.ts'
import { Workspace, type JobContext } from './workspace.ts'

/** How many small requests to storage are under way at once. */
const storageWidth = 16

function runOptions({ signal, onProgress }: JobOptions): RunOptions {
  return { signal, onProgress: ({ progress }) => onProgress(progress) }
}

/** One render as one machine sees it. Its sources are loaded once for all the jobs that the machine takes. */
export class RenderSession {
  private readonly workspace: Workspace
  private readonly opening = new AbortController()
  private readonly opened: Promise<{ process: RenderingProcess; cache: PartCache }>
  private readonly outputFolder: string

  constructor(
    private readonly folder: string,
    private readonly context: JobContext,
  ) {
    this.workspace = new Workspace(context)
    this.outputFolder = join(this.workspace.folder, 'outputs')
    this.opened = this.open(this.opening.signal)
  }

  private cacheOf({ scope }: RenderOrder): PartCache {
    const { parts } = this.context.storage
    return {
      has: (key) => parts.has(`${scope}-${key}`),
      get: (key, file) => parts.get(`${scope}-${key}`, file),
      put: async (key, file) => {
        this.workspace.relay.throwIfFailed()
        await parts.put(`${scope}-${key}`, file)
      },
    }
  }

  /** Uploads come from storage. All else is a URL, as the server has refused any other path. */
  private loaderOf({ scope, uploads }: RenderOrder): Loader {
    const { data, limits, allowPrivateAddresses, downloadBytes, downloadSeconds } = this.context.settings
    const others = new NodeLoader({
      directory: this.outputFolder,
      confine: true,
      cacheDirectory: sourceCache(data, scope),
      allowPrivateAddresses,
      limits,
      download: { maxBytes: downloadBytes, timeout: downloadSeconds * 1000 },
    })
    return {
      cacheDirectory: others.cacheDirectory,
      file: (source, mash, signal) =>
        uploads[source] ? this.workspace.file(uploads[source], signal) : others.file(source, mash, signal),
      media: (source, mash, signal) =>
        uploads[source] ? this.workspace.media(uploads[source], signal) : others.media(source, mash, signal),
    }
  }

  private async open(signal: AbortSignal): Promise<{ process: RenderingProcess; cache: PartCache }> {
    const text = await this.context.storage.read(orderKey(this.folder))
    if (!text) {
      const advice = "Workers need the server's own --data or --storage."
      throw new JobError(`The render's request is not in storage. ${advice}`, 'storage_failed')
    }
    const order = (await json(text)) as RenderOrder
    await mkdir(this.outputFolder, { recursive: true })
    const outputs = order.outputs.map((output, index): FileOutput => {
      const name = output.outputType === 'imagesequence' ? `${index}-%d` : index
      const format = output.format ?? outputFormats[output.outputType][0]
      return { ...output, file: join(this.outputFolder, `${name}.${format}`) }
    })
    const { limits, concurrency } = this.context.settings
    const cache = this.cacheOf(order)
    const loader = this.loaderOf(order)
    const workDirectory = this.workspace.folder
    const request = { mash: order.mash, outputs, loader, cache, workDirectory, limits, concurrency }
    return { process: await RenderingProcess.create(request, { signal }), cache }
  }

  async plan({ signal }: JobOptions): Promise<JobResults['plan']> {
    const { process, cache } = await untilAborted(this.opened, signal)
    const parts = (await process.parts()).map((part) => ({ ...part, cached: false }))
    await inParallel(parts, storageWidth, signal, async (part) => (part.cached = await cache.has(part.key)))
    return { engine: await engineName(), parts }
  }

  async renderPart(key: string, options: JobOptions): Promise<null> {
    const { process, cache } = await untilAborted(this.opened, options.signal)
    // A URL may give this machine other bytes than it gave the planner. The join then renders what it lacks.
    const known = (await process.parts()).some((part) => part.key === key)
    if (known && !(await cache.has(key)))
      await this.workspace.guard(process.renderPart(key, runOptions(options)))
    return null
  }

  private async store(rendered: RenderedOutput, key: string, options: JobOptions): Promise<StoredOutput> {
    const { file, files, ...facts } = rendered
    const output = { ...facts, frames: files?.length ?? facts.frames, key, bytes: 0 }
    await inParallel(
      [...(files ?? [file]).entries()],
      storageWidth,
      options.signal,
      async ([index, path], signal) => {
        const { size } = await stat(path)
        output.bytes += size
        await this.context.storage.move(path, files ? `${key}/${frameName(output, index)}` : key, signal)
      },
    )
    return output
  }

  async join(options: JobOptions): Promise<JobResults['join']> {
    const { process } = await untilAborted(this.opened, options.signal)
    const result = await this.workspace.guard(process.run(runOptions(options)))
    // Each run has its own folder, so a job that runs twice never changes files that are being served.
    const folder = `${this.folder}/${randomName()}`
    const outputs: StoredOutput[] = []
    try {
      for (const [index, output] of result.outputs.entries())
        outputs.push(await this.store(output, `${folder}/${index}`, options))
      options.signal.throwIfAborted()
    } catch (error) {
      await this.context.storage.removeFolder(folder).catch(() => undefined)
      throw error
    }
    return { outputs, segments: result.segments, warnings: result.warnings }
  }

  async close(): Promise<void> {
    this.opening.abort()
    await this.opened.catch(() => undefined)
    await this.workspace.close()
  }
}
