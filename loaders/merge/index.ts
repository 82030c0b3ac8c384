import { defineLoader } from '../../shared/bundler/defineLoader';
import { merge } from './definition';

export = defineLoader(merge);
