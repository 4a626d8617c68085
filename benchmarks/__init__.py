"""Speed and memory, as ratios measured in one run. See docs/performance.md."""

import os

from simulator.replay.threads import ONE_THREAD_ENVIRONMENT

os.environ.update(ONE_THREAD_ENVIRONMENT)  # as the command line does, before numpy is imported
