import { access, constants, mkdir } from 'node:fs/promises'
import { homedir } from 'node:os'
import { join, resolve } from 'node:path'
import { outputFormats, type CommandOutput, type OutputType } from '../../lib/api/outputs.ts'
import { InputError } from '../../lib/errors.ts'
import { defaultLimits, type Limits } from '../../lib/mash/limits.ts'
import type { Mash } from '../../lib/mash/types.ts'
import { DiskCache } from './disk-cache.ts'
import { NodeLoader } from './loader/node-loader.ts'
import { isSequenceName } from './outputs/images.ts'
import { formatOfFile } from './outputs/settings.ts'
import { RenderingProcess } from './process.ts'
import type { FileOutput, RenderResult, RunOptions } from './types.ts'

/** The type and format default to what the file's name implies. */
export type OutputRequest = Partial<CommandOutput> & { file: string }

export interface RenderOptions extends RunOptions {
  outputs: readonly OutputRequest[]
  /** What relative paths in the mash start from. The default is the working directory. */
  directory?: string
  /** The cache's folder, or false for none. The default is `media-masher` in the user's cache folder. */
  cache?: string | false
  cacheBytes?: number
  limits?: Partial<Limits>
}

/** A folder that was asked for must be usable. The default one is done without, as on a read-only home. */
async function cacheFolder(cache: RenderOptions['cache']): Promise<string | undefined> {
  if (cache === false) return undefined
  const folder = resolve(
    cache ?? join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'media-masher'),
  )
  try {
    await mkdir(folder, { recursive: true })
    await access(folder, constants.W_OK)
    return folder
  } catch {
    if (cache === undefined) return undefined
    throw new InputError(`The cache "${cache}" is not a folder that can be written to`)
  }
}

function withType(output: OutputRequest): FileOutput {
  const format = output.format ?? formatOfFile(output.file)
  const types = Object.keys(outputFormats) as OutputType[]
  const implied = types.find((type) => (outputFormats[type] as readonly string[]).includes(format))
  if (!implied) {
    const endings = [...new Set(Object.values(outputFormats).flat())].map((ending) => `.${ending}`)
    throw new InputError(`"${output.file}" must end in one of ${endings.join(' ')}`, 'invalid_output')
  }
  const isSequence = implied === 'image' && isSequenceName(output.file) && output.time === undefined
  return { ...output, outputType: output.outputType ?? (isSequence ? 'imagesequence' : implied) }
}

/** Renders a mash to files. The mash is trusted: it may name any file or URL that this process can read. */
export async function render(mash: Mash, options: RenderOptions): Promise<RenderResult> {
  const { directory = '.', cache, cacheBytes } = options
  const limits = { ...defaultLimits, ...options.limits }
  const outputs = options.outputs.map(withType)
  const folder = await cacheFolder(cache)
  const loader = new NodeLoader({
    directory: resolve(directory),
    cacheDirectory: folder,
    allowPrivateAddresses: true,
    limits,
  })
  try {
    // Work beside the cache, so that parts move between the two as links.
    const cached = folder && {
      cache: new DiskCache(join(folder, 'parts'), { maxBytes: cacheBytes }),
      workDirectory: join(folder, 'work'),
    }
    const rendering = await RenderingProcess.create({ mash, outputs, loader, limits, ...cached }, options)
    return await rendering.run(options)
  } finally {
    await loader.dispose()
  }
}
