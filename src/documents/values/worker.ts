// The entry point of the threads that `ValueThreads` starts.
import { serve } from '../../base/thread';
import { compareOnExcerpt, excerptText, hashExcerpt, identifyExcerpt } from './excerpt';
import { findForEditor } from './find-for-editor';
import { planInsertions } from './insert';
import { locate } from './locate';

const TASKS = { locate, hashExcerpt, excerptText, identifyExcerpt, compareOnExcerpt, findForEditor, planInsertions };

export type Tasks = typeof TASKS;

serve(({ task, request }: { task: keyof Tasks; request: never }, onProgress) => TASKS[task](request, onProgress));
