// crowdpac check --cmd "node examples/javascript/main.mjs"
import { antiAntiConcentrate, filterMistakes } from "./filtering.mjs";
import { compareAndLabel, findThreshold, majority, sort } from "./labelling.mjs";
import { learn, learnNatural } from "./learning.mjs";
import { serve } from "./protocol.mjs";

serve({
  majority,
  sort,
  find_threshold: findThreshold,
  compare_and_label: compareAndLabel,
  anti_anti_concentrate: antiAntiConcentrate,
  filter_mistakes: filterMistakes,
  learn_natural: learnNatural,
  learn,
});
