"""The works that a methods paragraph may cite, by the words that cite them."""

import re

REFERENCES = {
    "Aitchison, 1986": (
        "Aitchison, J. (1986). The statistical analysis of compositional data. London: Chapman & "
        "Hall."
    ),
    "Anderson, 2001": (
        "Anderson, M. J. (2001). A new method for non-parametric multivariate analysis of "
        "variance. Austral Ecology, 26, 32–46."
    ),
    "Anderson, 2006": (
        "Anderson, M. J. (2006). Distance-based tests for homogeneity of multivariate "
        "dispersions. Biometrics, 62, 245–253."
    ),
    "Beaton & Tukey, 1974": (
        "Beaton, A. E., & Tukey, J. W. (1974). The fitting of power series, meaning polynomials, "
        "illustrated on band-spectroscopic data. Technometrics, 16, 147–185."
    ),
    "Bentler & Weeks, 1978": (
        "Bentler, P. M., & Weeks, D. G. (1978). Restricted multidimensional scaling models. "
        "Journal of Mathematical Psychology, 17, 138–151."
    ),
    "Busing, Groenen & Heiser, 2005": (
        "Busing, F. M. T. A., Groenen, P. J. F., & Heiser, W. J. (2005). Avoiding degeneracy in "
        "multidimensional unfolding by penalizing on the coefficient of variation. "
        "Psychometrika, 70, 71–98."
    ),
    "Cailliez, 1983": (
        "Cailliez, F. (1983). The analytical solution of the additive constant problem. "
        "Psychometrika, 48, 305–308."
    ),
    "Carroll & Chang, 1970": (
        "Carroll, J. D., & Chang, J. J. (1970). Analysis of individual differences in "
        "multidimensional scaling via an N-way generalization of Eckart-Young decomposition. "
        "Psychometrika, 35, 283–319."
    ),
    "Cooper, 1972": (
        "Cooper, L. G. (1972). A new solution to the additive constant problem in metric "
        "multidimensional scaling. Psychometrika, 37, 311–322."
    ),
    "Cox & Cox, 1991": (
        "Cox, T. F., & Cox, M. A. A. (1991). Multidimensional scaling on a sphere. "
        "Communications in Statistics: Theory and Methods, 20, 2943–2953."
    ),
    "De'ath, 1999": (
        "De'ath, G. (1999). Extended dissimilarity: A method of robust estimation of ecological "
        "distances from high beta diversity data. Plant Ecology, 144, 191–199."
    ),
    "De Leeuw, 1977": (
        "De Leeuw, J. (1977). Applications of convex analysis to multidimensional scaling. In "
        "J. R. Barra, F. Brodeau, G. Romier, & B. van Cutsem (Eds.), Recent developments in "
        "statistics (pp. 133–145). Amsterdam: North-Holland."
    ),
    "De Leeuw, 2024": (
        "De Leeuw, J. (2024). Smacof at 50: A manual. Part 2: Metric smacof. Manuscript, version "
        "of 3 May 2024."
    ),
    "De Leeuw, Groenen & Mair, 2016": (
        "De Leeuw, J., Groenen, P. J. F., & Mair, P. (2016). Minimizing rStress using "
        "majorization. Manuscript, version of 14 January 2016."
    ),
    "De Leeuw & Heiser, 1980": (
        "De Leeuw, J., & Heiser, W. J. (1980). Multidimensional scaling with restrictions on the "
        "configuration. In P. R. Krishnaiah (Ed.), Multivariate analysis V (pp. 501–522). "
        "Amsterdam: North-Holland."
    ),
    "De Leeuw & Mair, 2009": (
        "De Leeuw, J., & Mair, P. (2009). Multidimensional scaling using majorization: SMACOF "
        "in R. Journal of Statistical Software, 31(3), 1–30."
    ),
    "Guttman, 1968": (
        "Guttman, L. (1968). A general nonmetric technique for finding the smallest coordinate "
        "space for a configuration of points. Psychometrika, 33, 469–506."
    ),
    "Dekker, Krackhardt & Snijders, 2007": (
        "Dekker, D., Krackhardt, D., & Snijders, T. A. B. (2007). Sensitivity of MRQAP tests to "
        "collinearity and autocorrelation conditions. Psychometrika, 72, 563–581."
    ),
    "Heiser, 1987": (
        "Heiser, W. J. (1987). Majorizing STRESS when some dissimilarities are negative (Report "
        "RR 87-17). Leiden: Department of Data Theory, University of Leiden."
    ),
    "Holm, 1979": (
        "Holm, S. (1979). A simple sequentially rejective multiple test procedure. Scandinavian "
        "Journal of Statistics, 6, 65–70."
    ),
    "Huber, 1964": (
        "Huber, P. J. (1964). Robust estimation of a location parameter. Annals of Mathematical "
        "Statistics, 35, 73–101."
    ),
    "Kamada & Kawai, 1989": (
        "Kamada, T., & Kawai, S. (1989). An algorithm for drawing general undirected graphs. "
        "Information Processing Letters, 31, 7–15."
    ),
    "Kruskal, 1964": (
        "Kruskal, J. B. (1964). Multidimensional scaling by optimizing goodness of fit to a "
        "nonmetric hypothesis. Psychometrika, 29, 1–27."
    ),
    "Lingoes, 1971": (
        "Lingoes, J. C. (1971). Some boundary conditions for a monotone analysis of symmetric "
        "matrices. Psychometrika, 36, 195–203."
    ),
    "Liu & Nocedal, 1989": (
        "Liu, D. C., & Nocedal, J. (1989). On the limited memory BFGS method for large scale "
        "optimization. Mathematical Programming, 45, 503–528."
    ),
    "Lozupone & Knight, 2005": (
        "Lozupone, C., & Knight, R. (2005). UniFrac: A new phylogenetic method for comparing "
        "microbial communities. Applied and Environmental Microbiology, 71, 8228–8235."
    ),
    "Lozupone et al., 2007": (
        "Lozupone, C. A., Hamady, M., Kelley, S. T., & Knight, R. (2007). Quantitative and "
        "qualitative β diversity measures lead to different insights into factors that structure "
        "microbial communities. Applied and Environmental Microbiology, 73, 1576–1585."
    ),
    "McArdle & Anderson, 2001": (
        "McArdle, B. H., & Anderson, M. J. (2001). Fitting multivariate models to community data: "
        "A comment on distance-based redundancy analysis. Ecology, 82, 290–297."
    ),
    "Ortmann, Klimenta & Brandes, 2017": (
        "Ortmann, M., Klimenta, M., & Brandes, U. (2017). A sparse stress model. Journal of Graph "
        "Algorithms and Applications, 21, 791–821."
    ),
    "Pagès, 2005": (
        "Pagès, J. (2005). Collection and analysis of perceived product inter-distances using "
        "multiple factor analysis: Application to the study of 10 white wines from the Loire "
        "Valley. Food Quality and Preference, 16, 642–649."
    ),
    "Ramsay, 1977": (
        "Ramsay, J. O. (1977). Maximum likelihood estimation in multidimensional scaling. "
        "Psychometrika, 42, 241–266."
    ),
    "Ramsay, 1988": (
        "Ramsay, J. O. (1988). Monotone regression splines in action. Statistical Science, 3, "
        "425–441."
    ),
    "Sammon, 1969": (
        "Sammon, J. W. (1969). A nonlinear mapping for data structure analysis. IEEE "
        "Transactions on Computers, C-18, 401–409."
    ),
    "Smith et al., 2004": (
        "Smith, D. J., Lapedes, A. S., de Jong, J. C., Bestebroer, T. M., Rimmelzwaan, G. F., "
        "Osterhaus, A. D. M. E., & Fouchier, R. A. M. (2004). Mapping the antigenic and genetic "
        "evolution of influenza virus. Science, 305, 371–376."
    ),
    "Tenenbaum, de Silva & Langford, 2000": (
        "Tenenbaum, J. B., de Silva, V., & Langford, J. C. (2000). A global geometric framework "
        "for nonlinear dimensionality reduction. Science, 290, 2319–2323."
    ),
    "Terada & von Luxburg, 2014": (
        "Terada, Y., & von Luxburg, U. (2014). Local ordinal embedding. Proceedings of the 31st "
        "International Conference on Machine Learning, 847–855."
    ),
    "Torgerson, 1958": "Torgerson, W. S. (1958). Theory and methods of scaling. New York: Wiley.",
    "Venna & Kaski, 2001": (
        "Venna, J., & Kaski, S. (2001). Neighborhood preservation in nonlinear projection methods: "
        "An experimental study. In Artificial Neural Networks: ICANN 2001 (pp. 485–491). Berlin: "
        "Springer."
    ),
}


def cited_in(text: str) -> list[str]:
    """Anderson, 2001 is not cited by McArdle & Anderson, 2001."""
    return sorted(
        reference
        for words, reference in REFERENCES.items()
        if re.search(f"(?<!& ){re.escape(words)}", text)
    )
