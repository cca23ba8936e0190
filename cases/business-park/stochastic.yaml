# The business park under the paper's tree of 12 scenarios. [P] the levels; [A] the probabilities of demand.
#
#   ies value cases/business-park/stochastic.yaml --technology chp
#   ies run cases/business-park/stochastic.yaml --stochastic-value
extends: case.yaml
name: business-park-stochastic

uncertainty:
  tree:
    cooling:
      high: {probability: 0.3}
      medium: {probability: 0.4, scale: {buildings.*.demand.cooling: 0.75}}
      low: {probability: 0.3, scale: {buildings.*.demand.cooling: 0.5}}
    heat:
      high: {probability: 0.5}
      low: {probability: 0.5, scale: {buildings.*.demand.heat: 0.7}}
  clustered:
    sun: {series: technologies.pv.availability, branches: 2}
