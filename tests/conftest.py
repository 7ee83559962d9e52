import matplotlib.pyplot as plt
from hypothesis import HealthCheck, settings

plt.switch_backend("agg")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=100,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile(
    "thorough", settings.get_profile("seeded"), derandomize=False, max_examples=2000
)
if settings.default is not settings.get_profile("thorough"):
    settings.load_profile("seeded")
