import { output, type VideoStream } from '../graph/nodes.ts'
import { Command } from './command.ts'
import type { RunOptions } from './running-command.ts'

/** In seconds. A scene that runs to the end of the video ends at its last frame's start. */
export interface BlackScene {
  readonly start: number
  readonly end: number
}

export interface BlackSceneOptions extends RunOptions {
  /** The shortest scene to report, in seconds. The default is 2. */
  readonly minDuration?: number
  /** The share of a picture that must be black. The default is 0.98. */
  readonly pictureThreshold?: number
  /** The brightness, from 0 to 1, up to which a pixel is black. The default is 0.1. */
  readonly pixelThreshold?: number
}

export async function detectBlackScenes(
  video: VideoStream,
  options: BlackSceneOptions = {},
): Promise<BlackScene[]> {
  const { minDuration: d, pictureThreshold: pic_th, pixelThreshold: pix_th } = options
  const scenes: BlackScene[] = []
  await new Command(output(video.filter('blackdetect', { d, pic_th, pix_th }), '-', { f: 'null' }))
    .start(options)
    .on('log', (line) => {
      const found = /^\[\w*blackdetect\w* @ \w+\] black_start:(\S+) black_end:(\S+)/.exec(line)
      if (found) scenes.push({ start: Number(found[1]), end: Number(found[2]) })
    }).done
  return scenes
}
