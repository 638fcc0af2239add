/** The Eclipse Layout Kernel, which answers this worker's messages by itself. */

import "elkjs/lib/elk-worker.min.js";
