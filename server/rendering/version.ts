import { version } from '../../ffmpeg/index.ts'

/** Raise this with any change that alters a rendered segment or sound: it keeps old parts out of new renders. */
const revision = 2

/** Parts made under different versions never mix, as this is in every key. */
export async function rendererVersion(): Promise<string> {
  return `renderer ${revision}, FFmpeg ${(await version()).text}`
}
