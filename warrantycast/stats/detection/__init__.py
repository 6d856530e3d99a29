"""Finding what changed in a product's claims, and following it from close to close.

In the order of the work:

    chart, production     claims and exposure by lot and age
    axes, terms, baseline the model of a product that has not changed
    evidence, scan        a Bayes factor for each run of lots, months or ages
    peers                 what other products' claims add to it
    threshold, search     which shifts are strong enough, and which have one cause
    measure, finding      their size and the claims to come
    causes                the plants, suppliers and other values that a shift lies in
    identity              which earlier alert each continues
    levels                the whole product against a prior or a target

`watch` is the way in.

Sources:

    Breslow and Clayton (1993). Approximate inference in generalized linear mixed models. JASA 88.
    Deming and Stephan (1940). On a least squares adjustment of a sampled frequency table when the expected
        marginal totals are known. Annals of Mathematical Statistics 11.
    Fellner (1986). Robust estimation of variance components. Technometrics 28.
    Higgins and Thompson (2002). Quantifying heterogeneity in a meta-analysis. Statistics in Medicine 21.
    Pollak (1987). Average run lengths of an optimal method of detecting a change in distribution. Annals of
        Statistics 15.
    Roberts (1966). A comparison of some control chart procedures. Technometrics 8.
    Schall (1991). Estimation in generalized linear models with random effects. Biometrika 78.
    Shiryaev (1963). On optimum methods in quickest detection problems. Theory of Probability and Its
        Applications 8.
    Siegmund and Yakir (2007). The Statistics of Gene Mapping. Springer.
"""
