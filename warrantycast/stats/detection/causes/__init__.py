"""Where a shift comes from: the values of attributes, such as a plant or a supplier, that it lies in.

    breakdown, pool   claims and units by value, and any part of them laid out on a chart
    screen            quick tests of many values at once, which choose the few worth a fit
    confined          the evidence for a rise in one value's units, which joins that for all units
    contrast          one group against the rest of a finding's claims
    drivers           the values that account for a finding
    naming            all that is said of them, and the finding's size in their units
    explain           its months and its failure mode, taken anew from those values
    dating            its first and last lot, once the rise no longer passes for noise
    best_lead         the value to look at first, where there is no driver yet
    links             the findings of several products that have one cause

A group is always held against other claims of the same lot and age. Seasons, late reports and the age curve
then cancel, and what is left is the group's share, which `baseline` models as it does a failure mode's.
"""
