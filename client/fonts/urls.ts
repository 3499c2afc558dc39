import { builtName, bundledFont, subsetFile, type BundledFont } from '../../lib/assets/fonts.ts'
import { assetUrl } from '../shell/asset-url.ts'

export function bundledFileUrl(font: BundledFont, file: string): string {
  // Component tests run on the source, where the fonts are still in their packages.
  if (/\/client\/fonts\/urls\.ts\b/.test(import.meta.url)) return `/node_modules/${font.package}/${file}`
  return assetUrl(`./client/fonts/${builtName(font, file)}`)
}

/** The Latin letters of a bundled font, to show its name in. Undefined for any other media id. */
export function bundledFontUrl(mediaId: string): string | undefined {
  const font = bundledFont(mediaId)
  return font && bundledFileUrl(font, subsetFile(font, 'latin'))
}
