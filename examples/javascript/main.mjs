// crowdpac check --cmd "node examples/javascript/main.mjs"
import { antiAntiConcentrate, filterMistakes, findSupports, siftBySupports } from "./filtering.mjs";
import { compareAndLabel, findThreshold, majority, sort } from "./labelling.mjs";
import { learn, learnNatural, phase1, phase2, phase3 } from "./learning.mjs";
import { serve } from "./protocol.mjs";

serve({
  majority,
  sort,
  find_threshold: findThreshold,
  compare_and_label: compareAndLabel,
  anti_anti_concentrate: antiAntiConcentrate,
  find_supports: findSupports,
  sift_by_supports: siftBySupports,
  filter_mistakes: filterMistakes,
  learn_natural: learnNatural,
  learn_phase_1: phase1,
  learn_phase_2: phase2,
  learn_phase_3: phase3,
  learn,
});
