from apwb_paper.settings import Beta, Cells, Epsilon, Gamma, Part, Positive, Section, Several


class Ours(Part):
    gammas: Several[Gamma]
    epsilons: Several[Epsilon]
    drawn_epsilon: Epsilon
    rest_epsilons: Several[Epsilon]
    rest_t_end: Positive
    map_gamma: Gamma
    map_cells: Cells
    map_epsilons: Several[Epsilon]
    map_betas: Several[Beta]


class Repair(Section):
    ours: Ours
