export { codeImage, type ImageCodeResult, type ImageOptions } from './image.js'
