import { pino, type Logger } from 'pino'

export type Log = Logger

/** One JSON object a line, on stderr. */
export function createLog(level: string): Log {
  return pino(
    { level, timestamp: pino.stdTimeFunctions.isoTime, formatters: { level: (label) => ({ level: label }) } },
    process.stderr,
  )
}
