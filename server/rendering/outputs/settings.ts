import { extname } from 'node:path'
import type { OutputSettings as Settings } from '../../../lib/api/output-settings.ts'

export type OutputSettings = Settings & { file: string }

export function formatOfFile(file: string): string {
  return extname(file).slice(1).toLowerCase().replace('jpeg', 'jpg')
}
