import { test } from 'vitest';
import { wholeOf } from '../support/recordings.js';
import { expectRecordedPlacement } from './place.js';

test.for(wholeOf('mpirun-placement.jsonl'))('as mpirun placed $args', expectRecordedPlacement);
