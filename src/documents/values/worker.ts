// The entry point of the threads that `ValueThreads` starts.
import { serve } from '../../base/thread';
import { excerptText, hashExcerpt, identifyExcerpt } from './excerpt';
import { findForEditor } from './find-for-editor';
import { locate } from './locate';

const TASKS = { locate, hashExcerpt, excerptText, identifyExcerpt, findForEditor };

export type Tasks = typeof TASKS;

serve(({ task, request }: { task: keyof Tasks; request: never }, onProgress) => TASKS[task](request, onProgress));
