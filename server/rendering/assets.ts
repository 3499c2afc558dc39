import { InputError } from '../../lib/errors.ts'
import { parseSourceKey, sourceUses, type SourceUse } from '../../lib/mash/sources.ts'
import type { FactsOf, Mash, SourceKey } from '../../lib/mash/types.ts'
import { checkShapes } from '../../lib/mash/validate.ts'
import type { TextPainter } from '../../lib/paint/context.ts'
import type { TextSpec } from '../../lib/scene/types.ts'
import { createFonts } from '../fonts/index.ts'
import type { MediaFile } from '../media/types.ts'
import { FrameIndex } from './frame-index.ts'
import { inParallel } from './parallel.ts'
import type { Loader } from './types.ts'

const filesAtOnce = 4

/** The files and fonts of one render, loaded and probed. */
export class Assets {
  readonly files = new Map<SourceKey, MediaFile>()
  readonly warnings = new Set<string>()
  readonly factsOf: FactsOf = (source) => this.files.get(source)?.facts
  readonly #fonts: ReturnType<typeof createFonts>
  readonly #indexes = new Map<string, Promise<FrameIndex>>()
  readonly #texts = new Map<string, Promise<string>>()

  private constructor(
    private readonly loader: Loader,
    mash: Mash,
  ) {
    this.#fonts = createFonts(loader, mash)
  }

  static async load(mash: Mash, loader: Loader, signal?: AbortSignal): Promise<Assets> {
    checkShapes(mash)
    const assets = new Assets(loader, mash)
    const loadUse = async ({ source, role }: SourceUse): Promise<void> => {
      const { mediaId } = parseSourceKey(source)
      if (role === 'font') await assets.loadText({ text: ' ', font: mediaId }, signal)
      else if (role !== 'shape') {
        const file = await loader.media(source, mash, signal)
        if (role === 'mask' && file.facts.type !== 'image')
          throw new InputError(
            `a mask must be a still image, and "${file.name}" is ${file.facts.type}`,
            'invalid_mash',
          )
        assets.files.set(source, file)
      }
    }
    await inParallel(sourceUses(mash), filesAtOnce, signal, (use) =>
      loadUse(use).catch((error: unknown) => {
        throw error instanceof InputError
          ? new InputError(`${use.field}: ${error.message}`, error.code)
          : error
      }),
    )
    return assets
  }

  file(source: SourceKey): MediaFile {
    const file = this.files.get(source)
    if (!file) throw new Error(`${source} was not loaded`)
    return file
  }

  frameIndex(source: SourceKey): Promise<FrameIndex> {
    const file = this.file(source)
    const index = this.#indexes.get(file.fingerprint) ?? FrameIndex.read(file, this.loader.cacheDirectory)
    this.#indexes.set(file.fingerprint, index)
    return index
  }

  /** Loads the fonts that a text needs, and gives a fingerprint of them. */
  loadText(text: Pick<TextSpec, 'text' | 'font'>, signal?: AbortSignal): Promise<string> {
    const key = JSON.stringify([text.font, text.text])
    const loading =
      this.#texts.get(key) ??
      this.#fonts.load(text, signal).then(({ fingerprint, warnings }) => {
        for (const warning of warnings) this.warnings.add(warning)
        return fingerprint
      })
    this.#texts.set(key, loading)
    return loading
  }

  /** It draws the texts that were loaded. */
  get textPainter(): TextPainter {
    return this.#fonts.painter
  }
}
