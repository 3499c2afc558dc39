import { graphFile } from '../media/fingerprint.ts'
import { probeFile } from '../media/probe.ts'
import { proxyReason } from '../media/proxy.ts'
import { parseFlags } from './command.ts'
import { limitsFrom } from './limits.ts'

export const usage = `Usage: media-masher probe FILE

Prints what the editor knows of a video, sound or image file, as JSON.
Sizes are those of the upright picture in square pixels, and times are seconds.
Put -- before a name that starts with a dash.`

export async function run(args: string[], signal: AbortSignal): Promise<void> {
  const [name = ''] = parseFlags(args, {}, ['FILE']).positionals
  const options = { limits: limitsFrom(process.env), signal }
  const file = await probeFile(await graphFile(name, name, options), options)
  const { facts, format, mimeType, bytes, video, audio } = file
  const report = {
    ...facts,
    format,
    mimeType,
    bytes,
    video: video && {
      codec: video.codec,
      pixelFormat: video.pixelFormat,
      codedWidth: video.width,
      codedHeight: video.height,
      pixelAspect: video.pixelAspect,
      orientation: video.orientation,
      interlaced: video.interlaced,
      color: video.color,
      frames: video.frames,
    },
    audio: audio && {
      codec: audio.codec,
      sampleRate: audio.sampleRate,
      channels: audio.channels,
      layout: audio.layout,
    },
    proxyReason: proxyReason(file),
  }
  console.log(JSON.stringify(report, null, 2))
}
