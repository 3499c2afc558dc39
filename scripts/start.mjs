import { setUp } from './setup/project.mjs'

setUp(['ffmpeg'], ['--quick'])
// In this process, so that signals reach the server.
process.argv.splice(2, 0, 'serve')
await import('../dist/server/cli.js')
