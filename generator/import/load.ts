/** A model from a file in any format that we read. */
export { loadModel } from '../model/load.js';
