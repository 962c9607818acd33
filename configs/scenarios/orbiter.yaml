version: 1
name: Orbiter
description: An upper stage in a 100 km orbit of Kerbin

vessel:
  name: Upper stage
  mass: 4500                                      # kg
  thrust: 60000                                   # N
  isp: 345                                        # s
  propellant: 2000                                # kg of the mass
  crash_speed: 7                                  # m/s
  inertia: {pitch: 14000, roll: 2200, yaw: 14000} # kg m2
  wheel_torque: {pitch: 5000, roll: 5000, yaw: 5000} # N m

orbit: {body: Kerbin, altitude: 100km, inclination: 0}
attitude: {heading: 90, pitch: 0, roll: 0}
rates: {pitch: 0, roll: 0, yaw: 0}                # degrees per second
switches: {sas: false}
command_delay: 1                                  # ticks; a mod before 0.7.0 gets one more
