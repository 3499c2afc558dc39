import type { ServerOptions } from './settings.ts'

export type { ServerOptions }

export interface RunningServer {
  /** The editor's address, with no slash at its end. */
  url: string
  /** Lets requests finish and stops. Unfinished renders go on at the next start. */
  close(): Promise<void>
}

/** Starts what `media-masher serve` starts. A wrong option is an `InputError`. */
export async function startServer(options: ServerOptions = {}): Promise<RunningServer> {
  // A program that only renders does not load the web server.
  return (await import('./server.ts')).start(options)
}
