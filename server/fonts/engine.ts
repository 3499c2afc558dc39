import { createHash } from 'node:crypto'
import { readFile, stat } from 'node:fs/promises'
import { createRequire } from 'node:module'
import type * as Skia from '@napi-rs/canvas'
import { bundledFont } from '../../lib/assets/fonts.ts'
import type { Mash } from '../../lib/mash/types.ts'
import type { Context2D } from '../../lib/paint/context.ts'
import type { Size } from '../../lib/scene/types.ts'
import { checkFontSize, openFace, type Face } from '../../lib/text/face.ts'
import { FontLibrary, missingGlyphsMessage } from '../../lib/text/library.ts'
import { createTypesetter, type Typesetter } from '../../lib/text/painter.ts'
import type { Loader } from '../rendering/types.ts'
import { readBundled } from './files.ts'
import type { Fonts } from './index.ts'

/** Shared by all renders. Users' fonts never enter it: each render opens its own. */
const library = new FontLibrary(readBundled)
const digests = new WeakMap<Face, string>()

function digestOf(face: Face): string {
  const digest = digests.get(face) ?? createHash('sha256').update(face.bytes).digest('hex')
  digests.set(face, digest)
  return digest
}

/** Skia is loaded only once something is drawn, which a render from the cache never does. */
function scratch({ width, height }: Size): Context2D {
  const { createCanvas } = createRequire(import.meta.url)('@napi-rs/canvas') as typeof Skia
  return createCanvas(width, height).getContext('2d') as Context2D
}

export async function openFontFile(path: string, name: string): Promise<Face> {
  checkFontSize((await stat(path)).size, name)
  return openFace(await readFile(path), name)
}

export function openFonts(loader: Pick<Loader, 'file'>, mash: Mash): Fonts & { painter: Typesetter } {
  const loading = new Map<string, Promise<Face>>()
  const faces = new Map<string, Face>()

  async function open(id: string, signal?: AbortSignal): Promise<Face> {
    const { path, name } = await loader.file(`id:${id}`, mash, signal)
    const face = await openFontFile(path, name)
    faces.set(id, face)
    return face
  }

  function ownFace(id: string, signal?: AbortSignal): Promise<Face> {
    const face = loading.get(id) ?? open(id, signal)
    loading.set(id, face)
    return face
  }

  return {
    painter: createTypesetter(library, (id) => faces.get(id), scratch),
    async load({ text, font }, signal) {
      const used = await library.load(text, bundledFont(font) ?? (await ownFace(font ?? '', signal)))
      return {
        fingerprint: createHash('sha256').update(used.faces.map(digestOf).join()).digest('hex'),
        warnings: used.missing.length ? [missingGlyphsMessage(used.missing)] : [],
      }
    },
  }
}
