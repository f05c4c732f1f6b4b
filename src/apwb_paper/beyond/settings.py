from apwb_paper.settings import Beta, Epsilon, Gamma, Meshes, Part, Section, Several


class Ours(Part):
    epsilons: Several[Epsilon]
    betas: Several[Beta]
    meshes: Meshes
    gammas: Several[Gamma]
    sod_epsilons: Several[Epsilon]
    timed_epsilons: Several[Epsilon]
    transport_gamma: Gamma


class Beyond(Section):
    ours: Ours
