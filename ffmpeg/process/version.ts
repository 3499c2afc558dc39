import { FFmpegError } from './errors.ts'
import { ask, askSync, executableOf, type ProgramOptions } from './program.ts'

export interface Version {
  /** As FFmpeg prints it, such as `7.1.1-1ubuntu1` or `N-118315-g4f3c9f2f03`. */
  readonly text: string
  readonly major: number
  readonly minor: number
}

export type Installation = Pick<ProgramOptions, 'executable' | 'env'>

/** A build from Git has no release number, but libavformat's tells which release it follows. */
function releaseOf(banner: string): [major: number, minor: number] | undefined {
  const release = /^ffmpeg version n?(\d{1,2})\.(\d+)/.exec(banner)
  if (release) return [Number(release[1]), Number(release[2])]
  const library = /^libavformat +(\d+)\. *(\d+)/m.exec(banner)
  if (!library) return undefined
  const secondRelease: Partial<Record<string, number>> = { 59: 27, 60: 16, 61: 7 }
  return [Number(library[1]) - 54, Number(library[2]) >= (secondRelease[library[1]!] ?? Infinity) ? 1 : 0]
}

function readVersion(banner: string, options?: Installation): Version {
  const text = /^ffmpeg version (\S+)/.exec(banner)?.[1]
  const [major, minor = 0] = releaseOf(banner) ?? []
  if (!text || major === undefined)
    throw new FFmpegError('missing', `"${executableOf('ffmpeg', options)}" is not FFmpeg. Check FFMPEG_PATH.`)
  if (major < 5 || (major === 5 && minor < 1))
    throw new FFmpegError(
      'too-old',
      `FFmpeg ${text} is too old. Install 5.1 or later, or set FFMPEG_PATH to one.`,
    )
  return { text, major, minor }
}

/** The installed version, asked for once. Rejects, plainly, if FFmpeg is missing or older than 5.1. */
export async function version(options?: Installation): Promise<Version> {
  return readVersion(await ask(['-version'], options), options)
}

export function versionSync(options?: Installation): Version {
  return readVersion(askSync(['-version'], options), options)
}

export const isTooOld = (error: unknown): error is FFmpegError =>
  error instanceof FFmpegError && error.code === 'too-old'
