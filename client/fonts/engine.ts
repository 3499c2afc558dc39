import { bundledFont, defaultFont } from '../../lib/assets/fonts.ts'
import { InputError, messageOf } from '../../lib/errors.ts'
import { findMedia } from '../../lib/mash/sources.ts'
import type { Media } from '../../lib/mash/types.ts'
import type { Context2D } from '../../lib/paint/context.ts'
import type { Size } from '../../lib/scene/types.ts'
import { checkFontSize, openFace, type Face } from '../../lib/text/face.ts'
import { FontLibrary, missingGlyphsMessage, type FontChoice } from '../../lib/text/library.ts'
import { createTypesetter, type Typesetter } from '../../lib/text/painter.ts'
import { Recent } from '../../lib/text/recent.ts'
import type { Locate, SourceLocation } from '../state/editor.ts'
import type { Fonts } from './index.ts'
import { bundledFileUrl } from './urls.ts'

/** The player asks on every frame, so a failure stands for a while before it is tried again. */
const retryMilliseconds = 5000

async function readFont(location: SourceLocation | undefined, name: string): Promise<Uint8Array> {
  let blob: Blob
  try {
    if (!location) throw new Error('it has no file')
    if (location instanceof Blob) blob = location
    else {
      const response = await fetch(location.url, location.init)
      if (!response.ok) throw new Error(`status ${response.status}`)
      blob = await response.blob()
    }
  } catch (error) {
    throw new InputError(`The font "${name}" could not be loaded: ${messageOf(error)}`, 'missing_font')
  }
  checkFontSize(blob.size, name)
  return new Uint8Array(await blob.arrayBuffer())
}

/** Throws an `InputError` for a file that is not a font. */
export async function openFont(location: SourceLocation | undefined, name: string): Promise<Face> {
  return openFace(await readFont(location, name), name)
}

function createScratch(): (size: Size) => Context2D {
  const canvas = document.createElement('canvas')
  return ({ width, height }) => Object.assign(canvas, { width, height }).getContext('2d') as Context2D
}

export function openFonts(locate: Locate): Fonts & { painter: Typesetter } {
  const library = new FontLibrary((font, file) => readFont({ url: bundledFileUrl(font, file) }, font.family))
  // Keyed by the object, so that a font that is replaced under the same id is read again.
  const opening = new WeakMap<Media, Promise<Face>>()
  const faces = new Map<string, Face>()
  const texts = new Recent<Promise<string[]>>(200)

  function ownFace(id: string, media: Media | undefined): Promise<Face> {
    if (!media) throw new InputError(`The font "${id}" is not among the mash's media`, 'missing_font')
    let face = opening.get(media)
    if (!face) {
      face = locate(media, 'raw').then((location) => openFont(location, media.label ?? id))
      opening.set(media, face)
      face.catch(() => setTimeout(() => opening.delete(media), retryMilliseconds))
    }
    return face
  }

  function loadText(text: string, font: FontChoice): Promise<string[]> {
    const key = `${'serial' in font ? font.serial : font.id} ${text}`
    return texts.get(key, () =>
      library.load(text, font).then(
        ({ missing }) => (missing.length ? [missingGlyphsMessage(missing)] : []),
        (error: unknown) => {
          setTimeout(() => texts.delete(key), retryMilliseconds)
          return [messageOf(error)]
        },
      ),
    )
  }

  return {
    painter: createTypesetter(library, (id) => faces.get(id), createScratch()),
    async load({ text, font: id }, mash) {
      const bundled = bundledFont(id)
      if (bundled || id === undefined) return loadText(text, bundled ?? defaultFont)
      try {
        const face = await ownFace(id, findMedia(mash, id))
        faces.set(id, face)
        return await loadText(text, face)
      } catch (error) {
        faces.delete(id)
        return [messageOf(error), ...(await loadText(text, defaultFont))]
      }
    },
  }
}
