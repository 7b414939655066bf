import cellWords from '../../../../shaders/tracking/cell_words.wgsl';
import { LINKS, type Product, working } from '../../../engine/product.ts';

export const CELLS = working('cells', cellWords.structs.Cell);
export const CLUSTERS = working('clusters', cellWords.structs.Cluster);
export const ALL_DOUBLETS = working('all doublets', 'u32');
export const DOUBLETS: Product = { ...LINKS, name: 'doublets', total: ALL_DOUBLETS };
