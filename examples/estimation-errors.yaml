# Table I with imperfect channel estimates, as in the paper's Figs. 9 and 10.
# Compare the methods with: covertkit solve examples/estimation-errors.yaml --method exact --method paper
error_radius_bob: 0.05  # A bound on the Frobenius norm of the error matrix.
error_radius_warden: 0.05
