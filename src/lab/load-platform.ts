export { loadPlatform } from '../files/load-platform.js';
